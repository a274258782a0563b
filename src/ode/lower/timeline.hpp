// How each part of a right-hand side varies in time, and when it is known to jump.
#pragma once

#include <span>
#include <vector>

#include "ode/equations.hpp"

namespace kermack::ode {

enum class Variation : std::uint8_t {
  fixed,
  stepwise,  ///< constant between knots
  varying,
};

struct Timeline {
  std::vector<Variation> variation;  ///< by node
  /// Known times of jumps and kinks: ascending, after the start and up to the end.
  std::vector<double> knots;
  /// Inequalities whose changes depend on parameters or states, and so must be located.
  std::vector<expr::Id> guarded;
};

Timeline find_timeline(expr::Graph& graph, const Equations& equations,
                       std::span<const expr::Id> roots, double end);

}  // namespace kermack::ode
