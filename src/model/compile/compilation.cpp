#include "model/compile/compilation.hpp"

#include <fmt/core.h>

#include <array>

#include "expr/dependency.hpp"
#include "ode/system.hpp"

namespace kermack::model {
namespace {

std::string solver_in_words(const ode::System& system) {
  if (const std::optional<FixedSteps>& steps = system.lowered().fixed_steps) {
    constexpr std::array names{"Euler", "Runge-Kutta 2", "Runge-Kutta 4"};
    return fmt::format("{}, in fixed steps of {:g}",
                       names.at(static_cast<std::size_t>(steps->method)), steps->size);
  }
  std::string explicit_pair = "Runge-Kutta 5(4)";
  switch (system.settings().method) {
    case ode::Method::rk45:
      return explicit_pair;
    case ode::Method::bdf:
      return "BDF";
    default:
      return explicit_pair + (system.strategy().linear
                                  ? ", or the matrix exponential where that is quicker"
                                  : ", or BDF where the system is stiff");
  }
}

}  // namespace

Compilation describe_system(const ode::System& system) {
  const ode::Lowered& lowered = system.lowered();
  Compilation made{.sensitivity = "none"};
  made.states = lowered.sizes.states;
  made.solve_inputs = lowered.sizes.inputs;
  made.hoisted = lowered.sizes.held();
  made.fixed_jumps = lowered.knots.size();
  made.located_jumps = lowered.sizes.guards;
  made.solver = solver_in_words(system);
  const bool adjoint = system.strategy().gradient == ode::Form::adjoint &&
                       system.settings().method != ode::Method::bdf;
  if (made.solve_inputs > 0) made.sensitivity = adjoint ? "adjoint" : "forward";
  return made;
}

Compilation describe_compilation(const expr::Graph& graph, const Definition& definition,
                                 const Likelihood& likelihood) {
  Compilation made{.solver = "none", .sensitivity = "none"};
  std::vector<bool> kept(definition.compartments.size());
  if (const ode::System* system = likelihood.system.get()) {
    made = describe_system(*system);
    const ode::Lowered& lowered = system->lowered();
    for (const std::uint32_t state : lowered.original_states) kept[state] = true;
    for (const std::uint32_t i : expr::elements_read(graph, lowered.inputs, parameter_space)) {
      made.solve_parameters.push_back(definition.parameters[i].name);
    }
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (!kept[i]) made.dropped_states.push_back(definition.compartments[i].name);
  }
  return made;
}

}  // namespace kermack::model
