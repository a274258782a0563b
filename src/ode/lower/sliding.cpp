#include "ode/lower/sliding.hpp"

#include "expr/dependency.hpp"
#include "expr/rewriter.hpp"
#include "expr/value.hpp"
#include "ode/lower/functions.hpp"

namespace kermack::ode {

Dynamics sliding_dynamics(Lowered& system) {
  expr::Graph& graph = system.graph;
  const auto value = [&](expr::Id id) { return expr::Value(graph, id); };
  const std::vector<expr::Id> rates = guard_rates(system, system.derivatives);
  Dynamics dynamics{system.derivatives};
  expr::Rewriter switched_on(graph, graph, expr::only_within(graph, 1U << control_space));
  for (std::uint32_t j = 0; j < system.sizes.guards; ++j) {
    switched_on.reset();
    switched_on.replace(graph.input(control_space, j), expr::Graph::one);
    const expr::Id rate_on = switched_on(rates[j]);
    dynamics.one_sided_rates.insert(dynamics.one_sided_rates.end(), {rates[j], rate_on});
    if (rate_on == rates[j]) continue;

    const expr::Value slides = value(graph.input(control_space, system.sizes.slides(j)));
    const expr::Value share = value(rates[j]) / (value(rates[j]) - value(rate_on));
    for (std::size_t i = 0; i < system.derivatives.size(); ++i) {
      const expr::Value effect =
          value(switched_on(system.derivatives[i])) - value(system.derivatives[i]);
      dynamics.derivatives[i] =
          (value(dynamics.derivatives[i]) + select(slides, share * effect, 0)).id(graph);
    }
  }
  return dynamics;
}

std::vector<std::vector<std::uint32_t>> entangled_guards(Lowered& system) {
  std::vector<expr::Id> affected = guard_rates(system, system.derivatives);
  affected.insert(affected.end(), system.derivatives.begin(), system.derivatives.end());
  std::vector<std::vector<std::uint32_t>> groups;
  for (const expr::Id id : affected) {
    std::vector<std::uint32_t> guards = expr::elements_read(system.graph, {&id, 1}, control_space);
    if (guards.size() > 1) groups.push_back(std::move(guards));
  }
  return groups;
}

}  // namespace kermack::ode
