// From a Hessian to the normal distribution that it describes.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/matrices.hpp"

namespace kermack::infer {

struct Spread {
  Matrix root;    ///< of the covariance, with a column for each coordinate that is not held
  bool definite;  ///< the density falls in every direction, so nothing had to be mended
};

/// Given the `held` coordinates (a flag each, or empty). A direction that curves upwards counts by
/// the size of its curvature, and one that is nearly flat is taken as a thousand times the width
/// along a coordinate. `hessian` is as `infer::hessian` gives it at `x`, and is not empty.
Spread spread_of(std::span<const double> hessian, std::span<const double> x,
                 const std::vector<bool>& held = {});

}  // namespace kermack::infer
