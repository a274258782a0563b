#include "ode/system.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "expr/derivative.hpp"
#include "jit/machine_code.hpp"
#include "ode/lower/feedback.hpp"
#include "ode/lower/sliding.hpp"
#include "support/error.hpp"

namespace kermack::ode {
namespace {

/// Estimates the number of operations in one evaluation of the derivatives.
double count_operations(const Lowered& system) {
  double count = 0;
  for (const expr::Id id : expr::reachable(system.graph, system.derivatives)) {
    count += static_cast<double>(system.graph.operands(id).size()) / 2;
  }
  return count;
}

bool is_small_and_linear(Lowered& system) {
  constexpr std::size_t most_derivatives = 64;
  expr::Graph& graph = system.graph;
  if (system.sizes.guards > 0 || system.sizes.derivatives() > most_derivatives) return false;
  // A comparison or a kink on a state can leave the Jacobian constant in a nonlinear system.
  for (const expr::Id id : expr::reachable(graph, system.derivatives)) {
    if (is_comparison(graph.op(id)) && (graph.spaces(id) & (1U << state_space)) != 0) return false;
  }
  const auto entries = expr::jacobian(graph, system.derivatives,
                                      expr::inputs(graph, state_space, system.sizes.states));
  return std::none_of(entries.begin(), entries.end(), [&](const expr::JacobianEntry& entry) {
    return (graph.spaces(entry.value) & (1U << state_space)) != 0;
  });
}

/// Estimates the cost of solving by matrix exponentials, in Runge-Kutta steps. An exponential is
/// computed anew whenever the phase or the gap between output times changes.
double cost_of_exponentials(const Lowered& system, double step_operations) {
  std::vector<double> stops{system.start};
  for (const auto* more : {&system.times, &system.edges, &system.knots}) {
    stops.insert(stops.end(), more->begin(), more->end());
  }
  std::sort(stops.begin(), stops.end());
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
  auto exponentials = static_cast<double>(system.knots.size() + 1);
  for (std::size_t i = 2; i < stops.size(); ++i) {
    if (std::abs(stops[i] - 2 * stops[i - 1] + stops[i - 2]) > 1e-12 * std::abs(stops[i]))
      ++exponentials;
  }
  constexpr double products_each = 20;
  const auto order = static_cast<double>(system.sizes.derivatives() + 1);
  const auto directions = static_cast<double>(1 + 2 * system.sizes.inputs);
  const auto outputs = static_cast<double>(stops.size());
  return (exponentials * products_each * order + outputs) * order * order * directions /
         step_operations;
}

/// Chooses between forward sensitivities and the adjoint, counting costs in solves without
/// derivatives. Each vector of lanes adds about one such solve. If the plain solve is itself
/// vectorised across strata, each lane adds about that much.
Form cheaper_gradient(const Lowered& system, std::uint32_t lanes, bool whole_step) {
  // A step that is taken by parts keeps its stages, so its adjoint is cheaper.
  const double adjoint_cost = whole_step ? 3.3 : 2.5;
  constexpr std::size_t states_that_fill_vectors = 80;
  const double width = jit::vector_width(jit::default_cpu());
  const double solves = std::ceil(static_cast<double>(system.sizes.inputs) / lanes);
  const bool vectorised = system.sizes.states >= states_that_fill_vectors;
  const double each_vector = whole_step ? 0.7 : vectorised ? 0.6 * width : lanes < 8 ? 1.2 : 1.6;
  return solves * (1 + each_vector * std::ceil(lanes / width)) <= adjoint_cost ? Form::tangent
                                                                               : Form::adjoint;
}

/// Where time itself drives the system, a long step through a calm could miss a change. A solve as
/// tight as those that check a fit takes shorter steps, and does so in any system, so that it sees
/// what a looser one may have missed.
double longest_step(const Lowered& system, const Settings& settings, bool forced) {
  constexpr double checking_rtol = 1e-8;
  const double span = system.end - system.start;
  if (settings.rtol <= checking_rtol) return span / 101;
  return forced ? span / 32 : HUGE_VAL;
}

Strategy choose_strategy(Lowered& system, const Settings& settings, const Signals& signals) {
  // A step with more operations than this takes too long to compile as one function.
  constexpr double largest_whole_step = 1500;
  // BDF's steps cost about a hundred times as much, and it takes some hundreds.
  constexpr double steps_as_costly_as_bdf = 20000;
  const double step_operations =
      6 * count_operations(system) + 30 * static_cast<double>(system.sizes.derivatives());
  const std::size_t inputs = system.sizes.inputs;

  Strategy strategy;
  strategy.lanes = inputs > 16 ? 8 : std::max<std::size_t>(std::bit_ceil(inputs), 2);
  strategy.whole_step = system.fixed_steps || step_operations <= largest_whole_step;
  strategy.gradient = settings.sensitivity == Sensitivity::automatic
                          ? cheaper_gradient(system, strategy.lanes, strategy.whole_step)
                      : settings.sensitivity == Sensitivity::forward ? Form::tangent
                                                                     : Form::adjoint;
  std::vector<expr::Id> moving =
      guard_rates(system, std::vector(system.sizes.states, expr::Graph::zero));
  moving.insert(moving.end(), system.derivatives.begin(), system.derivatives.end());
  strategy.forced = std::any_of(moving.begin(), moving.end(), [&](expr::Id id) {
    return (system.graph.spaces(id) & (1U << clock_space)) != 0;
  });
  strategy.forced = strategy.forced || !signals.of_time.empty();
  strategy.longest_step = longest_step(system, settings, strategy.forced);
  strategy.linear =
      !system.fixed_steps && !strategy.forced && !settings.keep_path && is_small_and_linear(system);
  strategy.steps_worth_switching =
      std::min(steps_as_costly_as_bdf, static_cast<double>(settings.max_steps) / 2);
  if (strategy.linear) {
    const double cost = cost_of_exponentials(system, step_operations);
    strategy.linear = cost < steps_as_costly_as_bdf * 10;
    strategy.steps_worth_switching = std::min(strategy.steps_worth_switching, cost);
  }
  return strategy;
}

}  // namespace

System::System(expr::Graph& graph, const Equations& equations, const Settings& settings,
               const Tolerances& tolerances)
    : lowered_(lower(graph, equations)),
      settings_(settings),
      largest_atol_(tolerances.largest_atol),
      signals_(find_signals(lowered_)),
      strategy_(choose_strategy(lowered_, settings, signals_)) {
  constexpr double most_fixed_steps = 1e8;
  lowered_.integral_slack = tolerances.integral_slack;
  if (!lowered_.fixed_steps) return;
  settings_.method = Method::automatic;
  const double size = lowered_.fixed_steps->size;
  if (!(size > 0 && (lowered_.end - lowered_.start) / size <= most_fixed_steps)) {
    throw InputError(fmt::format("steps of {:g} from {:g} to {:g} are past the limit of {:g} steps",
                                 size, lowered_.start, lowered_.end, most_fixed_steps),
                     "take longer steps");
  }
}

const jit::Kernel& System::compile(Function function, Form form, bool sliding) const {
  const std::lock_guard lock(lock_);
  std::atomic<const jit::Kernel*>& slot = kernels_[place(function, form, sliding)];
  if (slot.load() == nullptr) {
    jit::Options options;
    if (form == Form::tangent) {
      options.lanes = strategy_.lanes;
      for (std::uint32_t space = 0; space < clock_space; space += 2)
        options.wide_spaces |= 1U << changes(space);
    }
    const std::vector<expr::Output> outputs = build(lowered_, function, form, sliding);
    slot = &compiled_.emplace_back(lowered_.graph, outputs, options);
  }
  return *slot.load();
}

void System::prepare(bool gradient) const {
  std::vector<Form> needed{Form::value};
  if (gradient && lowered_.sizes.inputs > 0) {
    const bool adjoint = strategy_.gradient == Form::adjoint && settings_.method != Method::bdf;
    needed = adjoint ? std::vector{Form::value, Form::adjoint} : std::vector{Form::tangent};
  }
  const bool jumps = lowered_.sizes.guards + lowered_.sizes.events > 0;
  for (const Form form : needed) {
    compile(Function::prepare, form, false);
    compile(Function::derivative, form, false);
    if (strategy_.whole_step && settings_.method != Method::bdf)
      compile(Function::step, form, false);
    if (jumps) compile(Function::jump, form, false);
  }
  if (jumps) {
    compile(Function::guards, Form::value, false);
    compile(Function::derivative, Form::value, false);
  }
  if (strategy_.whole_step && !lowered_.fixed_steps) compile(Function::probe, Form::value, false);
}

std::vector<std::pair<std::uint32_t, std::uint32_t>> System::pattern(bool sliding) const {
  const std::lock_guard lock(lock_);
  return jacobian_pattern(lowered_, sliding);
}

const std::vector<std::vector<std::uint32_t>>& System::entangled() const {
  const std::lock_guard lock(lock_);
  if (!entangled_) entangled_ = entangled_guards(lowered_);
  return *entangled_;
}

const std::vector<bool>& System::can_return() const {
  const std::lock_guard lock(lock_);
  if (!can_return_) can_return_ = find_returning_states(lowered_);
  return *can_return_;
}

}  // namespace kermack::ode
