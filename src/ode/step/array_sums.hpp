// The loops over whole arrays that a solve spends its time in, built for several vector widths.
#pragma once

#include <cstddef>

namespace kermack::ode {

/// `out = base + scale * (weights[0] * rows[0] + ...)` for up to 7 rows, from element `first` of
/// each row on. `base` may be null, for zero, or `out` itself.
void combine(double* out, const double* base, double scale, const double* weights,
             const double* const* rows, std::size_t count, std::size_t first, std::size_t length);

/// Divides each error by the largest of its floor and `scale` times the magnitudes before and
/// after. Raises `summary[0]` to the largest quotient and adds them all to `summary[1]`.
void relate_errors(double* errors, const double* before, const double* after, double scale,
                   const double* floors, std::size_t length, double* summary);

/// Adds to the `lanes` numbers of `total` each weight times its own `lanes` numbers of `wide`.
void add_weighted_lanes(double* total, const double* weights, const double* wide, std::size_t count,
                        std::size_t lanes);

/// `out += scale * left * right`, for square matrices stored by row.
void add_product(double* out, double scale, const double* left, const double* right,
                 std::size_t order);

}  // namespace kermack::ode
