// Times the sampler's gradient beside a plain solve and, if asked, the hand-written Swiss gradient.
// Usage: time_gradient MODEL POINT.json auto|forward|adjoint [SWISS_DATA.json]. Prints JSON.
#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <functional>

#include "engine/point.hpp"
#include "expr/evaluator.hpp"
#include "model/compile/density.hpp"
#include "model/compile/likelihood.hpp"
#include "model/compile/tolerance.hpp"
#include "ode/solver.hpp"
#include "ode/system.hpp"
#include "swiss_by_hand.hpp"

namespace kermack::bench {
namespace {

double cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Median seconds a call. The jobs take short turns, so that a busy machine slows them alike.
std::vector<double> time_in_turns(const std::vector<std::function<void()>>& jobs) {
  constexpr double seconds_a_turn = 0.002;
  std::vector<std::vector<double>> samples(jobs.size());
  const double began = cpu_seconds();
  while (samples[0].size() < 5 || cpu_seconds() < began + 2) {
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      const double calls = samples[i].empty() ? 1 : std::ceil(seconds_a_turn / samples[i].back());
      const double before = cpu_seconds();
      for (auto left = static_cast<long>(calls); left > 0; --left) jobs[i]();
      samples[i].push_back((cpu_seconds() - before) / calls);
    }
  }
  std::vector<double> medians;
  for (std::vector<double>& times : samples) {
    std::sort(times.begin(), times.end());
    medians.push_back(times[times.size() / 2]);
  }
  return medians;
}

/// Additions, multiplications and the like in one evaluation of the right-hand side.
std::size_t operations_in(const ode::Lowered& system) {
  std::size_t count = 0;
  for (const expr::Id id : expr::reachable(system.graph, system.derivatives)) {
    const std::size_t operands = system.graph.operands(id).size();
    count += system.graph.op(id) == expr::Op::dot ? operands : std::min<std::size_t>(operands, 1);
  }
  return count;
}

void report(const std::vector<std::string>& arguments) {
  const engine::Model loaded = engine::load_model({arguments[0]});
  const model::Definition& definition = loaded.definition;
  const std::vector<double> point = engine::Point::read(loaded, arguments[1]).complete();
  const ode::Settings settings{.rtol = model::sampling_rtol(definition),
                               .sensitivity = engine::sensitivity_named(arguments[2])};
  model::Density density(definition, settings);
  const std::vector<double> free = density.unconstrain(point);
  std::vector<double> gradient(free.size());
  if (!std::isfinite(density.log_density(free, gradient))) throw InputError("a rejected point");

  expr::Graph graph = definition.graph;
  const auto system = model::make_likelihood(graph, definition, settings, true).system;
  const ode::Lowered& lowered = system->lowered();
  const std::vector<double> inputs = expr::evaluate(graph, lowered.inputs, {point});
  std::vector<double> results(lowered.sizes.channels() *
                              (lowered.times.size() + lowered.edges.size()));
  ode::Solver plain(system, false);
  std::vector<std::function<void()>> jobs{[&] { density.log_density(free, gradient); },
                                          [&] { plain.call(0, inputs.data(), results.data()); }};
  std::string by_hand;
  std::optional<SwissByHand> swiss;
  if (arguments.size() > 3) {
    SwissByHand::Point declared{};
    SwissByHand::Point slopes{};
    std::copy_n(point.begin(), declared.size(), declared.begin());
    by_hand = fmt::format(R"(, "hand_log_likelihood": {})",
                          swiss.emplace(arguments[3]).log_likelihood(declared, slopes));
    jobs.emplace_back([&] { swiss.value().log_density(free, gradient); });
  }
  const std::vector<double> seconds = time_in_turns(jobs);
  if (swiss) by_hand += fmt::format(R"(, "hand_seconds": {})", seconds[2]);
  fmt::print(R"({{"gradient_seconds": {}, "solve_seconds": {}, "steps": {}, "operations": {}, )"
             R"("states": {}, "parameters": {}, "rtol": {}{}}})"
             "\n",
             seconds[0], seconds[1], plain.steps(), operations_in(lowered),
             definition.compartments.size(), point.size(), settings.rtol, by_hand);
}

}  // namespace
}  // namespace kermack::bench

int main(int count, char** words) {
  try {
    if (count < 4) throw kermack::InputError("usage: time_gradient MODEL POINT SENSITIVITY [DATA]");
    kermack::bench::report({words + 1, words + count});
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
