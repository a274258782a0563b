#include "commands/gradient.hpp"

#include <cmath>

#include "engine/engine.hpp"

namespace kermack::commands {
namespace {

double seconds_per_gradient(const engine::Model& model, std::span<const double> parameters,
                            std::size_t repeats, std::size_t threads) {
  model::Density density = engine::engine_of(model)->density(engine::sampling_settings(model),
                                                             model::Aim::sampling, threads);
  const std::vector<double> free = density.unconstrain(parameters);
  std::vector<double> derivatives(free.size());
  if (!std::isfinite(density.log_density(free, derivatives))) {
    throw InputError("the sampler rejects this point, so a gradient cannot be timed there",
                     "move the point off the edge of a parameter's range");
  }
  const Stopwatch watch;
  for (std::size_t i = 0; i < repeats; ++i) density.log_density(free, derivatives);
  return watch.seconds() / static_cast<double>(repeats);
}

}  // namespace

results::Json gradient(const engine::Model& model, const engine::Point& point, std::size_t repeats,
                       const Execution& execution) {
  const std::vector<double> parameters = point.complete();
  const model::DeclaredGradient found =
      engine::engine_of(model)->gradient(model.source.solver.settings(), parameters);
  results::Json result = results::Json::object();
  result.set("log_prior", found.log_prior)
      .set("log_likelihood", found.log_likelihood)
      .set("gradient", point.shaped(found.gradient));
  if (!found.printed.empty()) result.set("printed", found.printed);
  if (repeats > 0) {
    result.set("seconds_per_gradient",
               seconds_per_gradient(model, parameters, repeats, execution.threads));
  }
  return result;
}

}  // namespace kermack::commands
