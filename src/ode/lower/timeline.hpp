// How each part of a right-hand side varies in time, and when it is known to jump.
#pragma once

#include <span>
#include <vector>

#include "ode/equations.hpp"

namespace kermack::ode {

enum class Variation : std::uint8_t {
  fixed,
  /// The value is constant between knots.
  stepwise,
  varying,
};

struct Timeline {
  /// This is indexed by node.
  std::vector<Variation> variation;
  /// These are the known times of jumps and kinks. They ascend, from after the start up to the end.
  std::vector<double> knots;
  /// Inequalities whose changes depend on parameters or states, and so must be located.
  std::vector<expr::Id> guarded;
};

Timeline find_timeline(expr::Graph& graph, const Equations& equations,
                       std::span<const expr::Id> roots, double end);

}  // namespace kermack::ode
