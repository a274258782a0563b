// Equations cut down to what the results need, and split by how often each part must be computed.
#pragma once

#include <vector>

#include "ode/equations.hpp"
#include "ode/lower/spaces.hpp"

namespace kermack::ode {

/// Nodes are of `graph`, over the spaces of spaces.hpp, unless a comment says otherwise.
struct Lowered {
  expr::Graph graph;
  Sizes sizes;
  double start = 0;
  double end = 0;
  std::vector<double> times;
  std::vector<double> edges;

  std::vector<expr::Id> inputs;                ///< in the caller's graph
  std::vector<std::uint32_t> original_states;  ///< the caller's number for each state

  // Once a solve, from the inputs.
  std::vector<expr::Id> initial;
  std::vector<expr::Id> fixed;
  std::vector<expr::Id> table;
  std::vector<double> table_constants;  ///< follow `table` in its array

  /// Phase i runs from knot i - 1 to knot i.
  std::vector<double> knots;
  /// By phase, then by stepwise value: its place in the table.
  std::vector<std::uint32_t> schedule;
  /// Whether a held value depends on the inputs.
  std::vector<bool> held_moves;

  std::vector<expr::Id> derivatives;
  std::vector<expr::Id> guards;  ///< positive where their conditions hold
  std::vector<bool> holds_at_zero;
  std::vector<Event> events;
  std::optional<FixedSteps> fixed_steps;
  double integral_slack = 1;  ///< see `Tolerances`
};

/// Adds nodes to `graph`; the inputs may be among them.
Lowered lower(expr::Graph& graph, const Equations& equations);

}  // namespace kermack::ode
