// From a Hessian to the normal distribution that it describes.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/matrices.hpp"

namespace kermack::infer {

struct Spread {
  /// This is a root of the covariance, with a column for each coordinate that is not held.
  Matrix root;
  /// Whether the Hessian was negative definite, so that the density falls in every direction.
  bool definite;
};

/// Returns the spread conditional on the `held` coordinates, which has one flag for each coordinate
/// or is empty. A direction that curves upwards is treated as if it curved downwards as much. One
/// that is nearly flat is taken as a thousand times the width along a coordinate. `hessian` must be
/// a non-empty result of `infer::hessian` at `x`.
Spread spread_of(std::span<const double> hessian, std::span<const double> x,
                 const std::vector<bool>& held = {});

}  // namespace kermack::infer
