// Adaptive importance sampling, which refits a mixture to its own weighted draws to bring it closer
// to the target. It follows the population Monte Carlo of Cappé, Douc, Guillin, Marin and Robert
// (2008).
#pragma once

#include <functional>

#include "infer/approximate/mixture.hpp"

namespace kermack::infer {

struct Refined {
  Mixture mixture;
  /// The mixture was refitted this many times. With 0, it is the original.
  std::size_t rounds = 0;
};

/// The components of `first` come first in the result, and keep part of its mass. `first` is
/// returned unchanged if its weights are already even, if the dimension is high, or if refitting
/// does not help. `log_target` gives the target's log density at each column.
Refined refine(const Mixture& first, const std::function<Vector(const Matrix&)>& log_target,
               Random random);

}  // namespace kermack::infer
