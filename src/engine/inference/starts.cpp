#include "engine/inference/starts.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "engine/engine.hpp"
#include "engine/inference/inference_problem.hpp"

namespace kermack::engine {
namespace {

std::vector<double> given_start(const Model& model, const model::StartPoints& prior,
                                model::Density& density, const std::string& init, Random random) {
  constexpr std::size_t attempts = 100;
  const std::optional<double> radius = init_radius(init);
  std::vector<std::optional<double>> given;
  if (!radius) given = engine_of(model)->read_start(model, init);
  std::vector<double> free(density.dimension());
  std::vector<double> gradient(free.size());
  std::vector<double> values;
  for (std::size_t attempt = 1; attempt <= attempts; ++attempt) {
    if (radius) {
      for (double& x : free) x = *radius * (2 * random.uniform() - 1);
      values = density.constrain(free);
    } else {
      values = attempt < attempts ? prior.draw(random) : prior.median(given);
      for (std::size_t i = 0; i < given.size(); ++i) values[i] = given[i].value_or(values[i]);
      free = density.unconstrain(values);
    }
    if (std::isfinite(density.log_density(free, gradient))) return free;
  }
  Problem problem = why_rejected(model, values);
  problem.cause = fmt::format("no chain can start from --init {}: {}", init, problem.cause);
  throw InputError({problem});
}

}  // namespace

std::optional<double> init_radius(const std::string& text) {
  double radius = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), radius);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  if (!(radius >= 0 && std::isfinite(radius))) {
    throw InputError(fmt::format("--init takes a file or a number from 0 up, not `{}`", text));
  }
  return radius;
}

Points given_starts(const Model& model, model::Density& density, std::size_t chains,
                    std::uint64_t seed) {
  const std::vector<std::string>& inits = model.source.init;
  if (inits.empty()) return {};
  const auto prior = engine_of(model)->start_points();
  Points starts;
  for (std::size_t c = 0; c < chains; ++c) {
    starts.push_back(given_start(model, *prior, density, inits[c % inits.size()],
                                 Random(seed).stream("init", c)));
  }
  return starts;
}

}  // namespace kermack::engine
