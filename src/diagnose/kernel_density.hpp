// A smooth density of draws, for plots.
#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace kermack::diagnose {

struct DensityCurve {
  /// The points are evenly spaced.
  std::vector<double> x;
  std::vector<double> density;
};

/// Returns a Gaussian kernel estimate on `points` points (at least 2) that span the central 99% of
/// the draws and a margin. It stays within [lower, upper], and loses no mass at those bounds.
/// Non-finite draws are left out. The curve is empty if the draws do not vary.
DensityCurve kernel_density(std::span<const double> draws,
                            double lower = -std::numeric_limits<double>::infinity(),
                            double upper = std::numeric_limits<double>::infinity(),
                            std::size_t points = 128);

}  // namespace kermack::diagnose
