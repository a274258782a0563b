#include "model/compile/tolerance.hpp"

#include <algorithm>
#include <cmath>

#include "ode/settings.hpp"

namespace kermack::model {
namespace {

bool observes_counts(const Observation& observation) {
  return !observation.family || math::info(*observation.family).discrete;
}

/// A binomial row is sharper than its count suggests where nearly all trials succeed.
double information_in(const Observation& observation, const Row& row) {
  double total = 0;
  for (const double count : row.observed) total += std::isfinite(count) ? count : 0;
  const bool has_trials = observation.family == math::Family::binomial ||
                          observation.family == math::Family::beta_binomial;
  return has_trials ? total * total : total;
}

}  // namespace

double sampling_rtol(const Definition& definition) {
  constexpr double tolerated_shift = 0.01;
  constexpr double loosest = 1e-5;
  constexpr double tightest = 1e-7;
  const std::vector<Observation>& observations = definition.observations;
  if (observations.empty() ||
      !std::all_of(observations.begin(), observations.end(), observes_counts)) {
    return ode::Settings{}.rtol;
  }
  double information = 0;
  for (const Observation& observation : observations) {
    for (const Row& row : observation.rows) information += information_in(observation, row);
  }
  // A power of ten reads well in messages, and does not move with every count.
  const double allowed = std::clamp(tolerated_shift / std::sqrt(information), tightest, loosest);
  return allowed == loosest ? loosest : allowed >= 1e-6 ? 1e-6 : tightest;
}

}  // namespace kermack::model
