#include "ode/lower/feedback.hpp"

#include <algorithm>
#include <limits>

#include "expr/dependency.hpp"
#include "expr/derivative.hpp"
#include "expr/function.hpp"

namespace kermack::ode {

/// Tarjan's algorithm, with a stack of its own in place of recursion.
std::vector<std::uint32_t> strong_components(const std::vector<std::vector<std::uint32_t>>& edges) {
  constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t> component(edges.size(), none);
  std::vector<std::uint32_t> order(edges.size(), none);
  std::vector<std::uint32_t> lowest(edges.size());
  std::vector<std::size_t> followed(edges.size());
  std::vector<std::uint32_t> unassigned;
  std::vector<std::uint32_t> path;
  std::uint32_t visited = 0;
  for (std::uint32_t root = 0; root < edges.size(); ++root) {
    if (order[root] == none) path.push_back(root);
    while (!path.empty()) {
      const std::uint32_t node = path.back();
      if (order[node] == none) {
        order[node] = lowest[node] = visited++;
        unassigned.push_back(node);
      }
      if (followed[node] < edges[node].size()) {
        const std::uint32_t next = edges[node][followed[node]];
        if (order[next] == none) {
          path.push_back(next);
          continue;
        }
        if (component[next] == none) lowest[node] = std::min(lowest[node], lowest[next]);
        ++followed[node];
        continue;
      }
      path.pop_back();
      while (lowest[node] == order[node] && component[node] == none) {
        component[unassigned.back()] = node;
        unassigned.pop_back();
      }
    }
  }
  return component;
}

std::vector<bool> find_returning_states(Lowered& system) {
  expr::Graph& graph = system.graph;
  const std::size_t states = system.sizes.states;
  const std::vector<expr::JacobianEntry> entries = expr::jacobian(
      graph, std::span(system.derivatives).first(states), expr::inputs(graph, state_space, states));
  std::vector<std::vector<std::uint32_t>> edges(states);
  for (const expr::JacobianEntry& entry : entries) edges[entry.column].push_back(entry.row);
  const std::vector<std::uint32_t> component = strong_components(edges);

  const auto changes_in_a_solve = [&](expr::Id rate) {
    if ((graph.spaces(rate) & ~(1U << held_space)) != 0) return true;
    if (system.sizes.stepwise == 0) return false;
    const std::vector<std::uint32_t> held = expr::elements_read(graph, {&rate, 1}, held_space);
    return !held.empty() && held.back() >= system.sizes.fixed;
  };
  std::vector<bool> loop_changes(states);
  for (const expr::JacobianEntry& entry : entries) {
    const std::uint32_t loop = component[entry.row];
    if (loop == component[entry.column] && !loop_changes[loop])
      loop_changes[loop] = changes_in_a_solve(entry.value);
  }
  std::vector<bool> returning(states);
  for (std::size_t i = 0; i < states; ++i) returning[i] = loop_changes[component[i]];
  return returning;
}

}  // namespace kermack::ode
