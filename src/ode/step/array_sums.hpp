// The loops over whole arrays that a solve spends its time in, built for several vector widths.
#pragma once

#include <cstddef>

namespace kermack::ode {

/// Computes `out = base + scale * (weights[0] * rows[0] + ...)` for up to 7 rows, reading each row
/// from element `first` on. `base` may be `out` itself, or null to stand for zero.
void combine(double* out, const double* base, double scale, const double* weights,
             const double* const* rows, std::size_t count, std::size_t first, std::size_t length);

/// Makes errors relative, by dividing each by the largest of its floor, `scale * |before|` and
/// `scale * |after|`. It raises `summary[0]` to the largest quotient, and adds all quotients to
/// `summary[1]`.
void relate_errors(double* errors, const double* before, const double* after, double scale,
                   const double* floors, std::size_t length, double* summary);

/// Adds `weights[i] * wide[i * lanes +
/// lane]` to `total[lane]`, for every lane and every `i` below `count`.
void add_weighted_lanes(double* total, const double* weights, const double* wide, std::size_t count,
                        std::size_t lanes);

/// `out += scale * left * right`, for square matrices stored by row.
void add_product(double* out, double scale, const double* left, const double* right,
                 std::size_t order);

}  // namespace kermack::ode
