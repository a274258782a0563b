#include "engine/predictive/bands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "diagnose/sample.hpp"

namespace kermack::engine {

void extend_band(results::Band& band, std::span<const double> values) {
  const std::vector<double> sorted = sorted_finite(values);
  band.q2_5.push_back(diagnose::quantile_of_sorted(sorted, 0.025));
  band.q25.push_back(diagnose::quantile_of_sorted(sorted, 0.25));
  band.q50.push_back(diagnose::quantile_of_sorted(sorted, 0.5));
  band.q75.push_back(diagnose::quantile_of_sorted(sorted, 0.75));
  band.q97_5.push_back(diagnose::quantile_of_sorted(sorted, 0.975));
}

results::Interval interval_of(std::span<const double> values) {
  results::Band band;
  extend_band(band, values);
  return {band.q2_5[0], band.q50[0], band.q97_5[0]};
}

results::Band band_of(const Ensemble& ensemble, std::span<const std::size_t> places) {
  results::Band band;
  for (const std::size_t place : places) extend_band(band, ensemble[place]);
  return band;
}

results::Trajectories paths_of(const Ensemble& ensemble, std::span<const std::size_t> places,
                               std::size_t most) {
  results::Trajectories paths;
  const std::size_t count = std::min(most, ensemble.draws());
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<double> path;
    path.reserve(places.size());
    for (const std::size_t place : places) {
      path.push_back(ensemble[place][i * ensemble.draws() / count]);
    }
    const auto finite = [](double x) { return std::isfinite(x); };
    if (std::any_of(path.begin(), path.end(), finite)) paths.push_back(std::move(path));
  }
  return paths;
}

std::vector<std::size_t> consecutive(std::size_t first, std::size_t count) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), first);
  return places;
}

}  // namespace kermack::engine
