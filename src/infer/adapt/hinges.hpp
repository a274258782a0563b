// A nonlinear map that straightens curved ridges and skewed tails: a planar flow (Rezende and
// Mohamed 2015) whose layers have a closed-form inverse.
#pragma once

#include <cstddef>
#include <vector>

#include "infer/adapt/map.hpp"

namespace kermack::infer {

/// A hinge takes x to x + shift * sqrt(1 + t^2), where t = normal . x + offset. That is linear far
/// from the plane t = 0 on either side, as are sums and products of positive parameters on the log
/// scale. It is a bijection as long as |normal . shift| < 1.
struct Hinge {
  std::vector<double> normal;
  std::vector<double> shift;
  double offset = 0;
};

/// Applies each hinge in turn to the points, and gives the gradients of the transformed log
/// density.
Cloud straightened(const std::vector<Hinge>& hinges, const Cloud& cloud);

/// Returns the map that applies `linear` and then the inverse of the hinges. `variances` does not
/// affect the map, and is what `inverse_metric` returns.
SharedMap hinged_map(std::vector<Hinge> hinges, SharedMap linear, std::vector<double> variances);

}  // namespace kermack::infer
