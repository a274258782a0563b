// Säilynoja, Bürkner and Vehtari (2022): binomial limits at each position, at the pointwise level
// that gives the whole band its level.
#include "diagnose/calibration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "math/discrete.hpp"

namespace kermack::diagnose {
namespace {

/// The least and the greatest number of ranks allowed below a position.
using CountLimits = std::pair<std::size_t, std::size_t>;

/// The least k whose binomial distribution function exceeds `tail`.
std::size_t binomial_limit(std::size_t n, double p, double tail) {
  std::size_t low = 0;
  std::size_t high = n;
  while (low < high) {
    const std::size_t k = std::midpoint(low, high);
    const double log_cdf =
        math::log_beta_inc(static_cast<double>(n - k), static_cast<double>(k + 1), 1 - p);
    if (log_cdf > std::log(tail)) {
      high = k;
    } else {
      low = k + 1;
    }
  }
  return low;
}

std::vector<CountLimits> pointwise_limits(std::size_t n, std::span<const double> positions,
                                          double level) {
  std::vector<CountLimits> limits;
  for (const double p : positions) {
    limits.emplace_back(binomial_limit(n, p, level / 2), n - binomial_limit(n, 1 - p, level / 2));
  }
  return limits;
}

double poisson_chance(std::size_t count, double rate) {
  return std::exp(math::Poisson<double>{rate}.log_density(static_cast<double>(count)));
}

/// Returns the chance that n uniform points keep within the limits. They are a Poisson process
/// conditioned on its total, and that process has independent increments, so each position takes
/// one convolution.
double chance_within(std::size_t n, std::span<const double> positions,
                     std::span<const CountLimits> limits) {
  std::vector<double> before(n + 1);
  std::vector<double> after(n + 1);
  std::vector<double> step;
  before[0] = 1;
  for (std::size_t i = 1; i < positions.size(); ++i) {
    const double rate = static_cast<double>(n) * (positions[i] - positions[i - 1]);
    const std::size_t first = limits[i - 1].first;
    step.resize(limits[i].second - first + 1);
    for (std::size_t k = 0; k < step.size(); ++k) step[k] = poisson_chance(k, rate);
    for (std::size_t to = limits[i].first; to <= limits[i].second; ++to) {
      double total = 0;
      for (std::size_t from = first; from <= std::min(to, limits[i - 1].second); ++from) {
        total += before[from] * step[to - from];
      }
      after[to] = total;
    }
    std::swap(before, after);
  }
  return before[n] / poisson_chance(n, static_cast<double>(n));
}

/// Limits and data share this formula, so that a count on a limit compares equal to it.
double ecdf_excess(std::size_t below, std::size_t count, double position) {
  return static_cast<double>(below) / static_cast<double>(count) - position;
}

}  // namespace

std::optional<std::size_t> rank(double truth, std::span<const double> draws, Random& random) {
  std::size_t below = 0;
  std::size_t ties = 0;
  for (const double x : draws) {
    if (std::isunordered(x, truth)) return std::nullopt;
    below += x < truth ? 1 : 0;
    ties += x == truth ? 1 : 0;
  }
  return ties == 0 ? below : below + random.below(ties + 1);
}

EcdfBand ecdf_band(std::size_t count, std::size_t max_rank, double level) {
  if (count == 0 || !(level > 0 && level < 1)) {
    throw std::invalid_argument("ecdf_band: needs a rank, and a level between 0 and 1");
  }
  EcdfBand band{count, max_rank, {}, {}, {}, 0};
  const std::size_t steps = std::min<std::size_t>(max_rank + 1, 100);
  for (std::size_t i = 0; i <= steps; ++i) {
    const std::size_t cut = i * (max_rank + 1) / steps;
    band.positions.push_back(static_cast<double>(cut) / static_cast<double>(max_rank + 1));
  }
  const auto level_of = [&](double pointwise) {
    return 1 -
           chance_within(count, band.positions, pointwise_limits(count, band.positions, pointwise));
  };
  double safe = level / static_cast<double>(steps);  // Bonferroni's
  double unsafe = 1;
  while (unsafe > 1.01 * safe) {
    const double middle = std::sqrt(safe * unsafe);
    (level_of(middle) <= level ? safe : unsafe) = middle;
  }
  band.level = std::clamp(level_of(safe), 0.0, level);
  const std::vector<CountLimits> limits = pointwise_limits(count, band.positions, safe);
  for (std::size_t i = 0; i <= steps; ++i) {
    band.lower.push_back(ecdf_excess(limits[i].first, count, band.positions[i]));
    band.upper.push_back(ecdf_excess(limits[i].second, count, band.positions[i]));
  }
  return band;
}

EcdfTest test_ranks(std::span<const std::size_t> ranks, const EcdfBand& band) {
  std::vector<std::size_t> sorted(ranks.begin(), ranks.end());
  std::sort(sorted.begin(), sorted.end());
  if (sorted.empty() || sorted.size() != band.count || sorted.back() > band.max_rank) {
    throw std::invalid_argument("test_ranks: the band was made for other ranks");
  }
  EcdfTest test{{}, true};
  for (std::size_t i = 0; i < band.positions.size(); ++i) {
    const auto cut = static_cast<std::size_t>(
        std::lround(band.positions[i] * static_cast<double>(band.max_rank + 1)));
    const auto below = std::lower_bound(sorted.begin(), sorted.end(), cut) - sorted.begin();
    const double excess = ecdf_excess(below, band.count, band.positions[i]);
    test.difference.push_back(excess);
    test.passed = test.passed && excess >= band.lower[i] && excess <= band.upper[i];
  }
  return test;
}

}  // namespace kermack::diagnose
