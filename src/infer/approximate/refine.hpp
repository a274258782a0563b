// Adaptive importance sampling: moves a mixture towards the target, as far as its own draws show
// the way. It follows the population Monte Carlo of Cappé, Douc, Guillin, Marin and Robert (2008).
#pragma once

#include <functional>

#include "infer/approximate/mixture.hpp"

namespace kermack::infer {

struct Refined {
  Mixture mixture;
  std::size_t rounds = 0;  ///< of refitting; with none, the mixture is the first one
};

/// The components of `first` keep a part of the result, and come first in it. They keep all of it
/// if their weights are even already, if the dimension is high, or if refitting does not help.
/// `log_target` gives the target's log density at each column.
Refined refine(const Mixture& first, const std::function<Vector(const Matrix&)>& log_target,
               Random random);

}  // namespace kermack::infer
