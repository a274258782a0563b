// Equations cut down to what the results need, and split by how often each part must be computed.
#pragma once

#include <vector>

#include "ode/equations.hpp"
#include "ode/lower/spaces.hpp"

namespace kermack::ode {

/// Unless a comment says otherwise, nodes belong to `graph` and read the spaces of spaces.hpp.
struct Lowered {
  expr::Graph graph;
  Sizes sizes;
  double start = 0;
  double end = 0;
  std::vector<double> times;
  std::vector<double> edges;

  /// The inputs are nodes of the caller's graph.
  std::vector<expr::Id> inputs;
  /// This gives the caller's number for each state.
  std::vector<std::uint32_t> original_states;

  // These are computed from the inputs once in each solve. `table` has the values that the stepwise
  // values take in the different phases.
  std::vector<expr::Id> initial;
  std::vector<expr::Id> fixed;
  std::vector<expr::Id> table;
  /// These constant entries follow those of `table` in the table space.
  std::vector<double> table_constants;

  /// Knots are the known times of jumps and kinks. Phase i runs from knot i - 1 to knot i.
  std::vector<double> knots;
  /// This gives the table entry that each stepwise value takes, ordered by phase and then by value.
  std::vector<std::uint32_t> schedule;
  /// This says whether each held value depends on the inputs, and so has a derivative.
  std::vector<bool> held_moves;

  std::vector<expr::Id> derivatives;
  /// A guard is positive where its condition holds.
  std::vector<expr::Id> guards;
  std::vector<bool> holds_at_zero;
  std::vector<Event> events;
  std::optional<FixedSteps> fixed_steps;
  /// This is a copy of `Tolerances::integral_slack`.
  double integral_slack = 1;
};

/// It adds nodes to `graph`, and the inputs of the result may be among the new nodes.
Lowered lower(expr::Graph& graph, const Equations& equations);

}  // namespace kermack::ode
