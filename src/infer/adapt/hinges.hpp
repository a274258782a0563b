// A nonlinear map that straightens curved ridges and skewed tails: a planar flow (Rezende and
// Mohamed 2015) whose layers have a closed-form inverse.
#pragma once

#include <cstddef>
#include <vector>

#include "infer/adapt/map.hpp"

namespace kermack::infer {

/// Takes x to x + shift * sqrt(1 + t^2), where t = normal . x + offset. That is linear far from
/// the crease on either side, as sums and products of positive parameters are in logarithms. It is
/// a bijection as long as |normal . shift| < 1.
struct Hinge {
  std::vector<double> normal;
  std::vector<double> shift;
  double offset = 0;
};

/// The points after each hinge in turn, with the gradients of their log density there.
Cloud straightened(const std::vector<Hinge>& hinges, const Cloud& cloud);

/// `linear`, and then the inverse of the hinges. `variances` is only reported.
SharedMap hinged_map(std::vector<Hinge> hinges, SharedMap linear, std::vector<double> variances);

}  // namespace kermack::infer
