// Vehtari, Simpson, Gelman, Yao and Gabry (2024).
#include "diagnose/psis.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "diagnose/ess.hpp"
#include "diagnose/sample.hpp"

namespace kermack::diagnose {
namespace {

struct Pareto {
  double k;
  double sigma;
};

/// Zhang and Stephens' (2009) posterior mean over a grid, for ascending x, with k then drawn
/// towards 1/2 by the weight of ten draws. NaN if a quarter of the x are 0.
Pareto fit_pareto(std::span<const double> x) {
  const auto n = static_cast<double>(x.size());
  const auto shape_at = [&](double theta) {
    double total = 0;
    for (const double value : x) total += std::log1p(-theta * value);
    return total / n;
  };
  const double quartile = x[(x.size() + 2) / 4 - 1];
  std::vector<double> grid(30 + static_cast<std::size_t>(std::sqrt(n)));
  std::vector<double> profile(grid.size());
  for (std::size_t j = 0; j < grid.size(); ++j) {
    const double spread = static_cast<double>(grid.size()) / (static_cast<double>(j) + 0.5);
    grid[j] = 1 / x.back() + (1 - std::sqrt(spread)) / (3 * quartile);
    const double k = shape_at(grid[j]);
    profile[j] = n * (std::log(-grid[j] / k) - k - 1);
  }
  const double total = log_sum_exp(profile);
  double theta = 0;
  for (std::size_t j = 0; j < grid.size(); ++j) theta += grid[j] * std::exp(profile[j] - total);
  const double k = shape_at(theta);
  return {(n * k + 5) / (n + 10), -k / theta};
}

/// Replaces the `count` largest log weights, whose maximum is 0, by quantiles of the Pareto
/// distribution fitted to them. Returns its k, or NaN with the weights unchanged.
double smooth_tail(std::vector<double>& log_weights, std::size_t count) {
  if (count < 5) return NAN;
  std::vector<std::pair<double, std::size_t>> order(log_weights.size());
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = {log_weights[i], i};
  const auto tail = order.end() - static_cast<std::ptrdiff_t>(count);
  std::nth_element(order.begin(), tail - 1, order.end());
  std::sort(tail, order.end());
  if (tail->first == order.back().first) return NAN;

  const double cutoff = (tail - 1)->first;
  std::vector<double> excess(count);
  std::transform(tail, order.end(), excess.begin(), [&](const auto& entry) {
    return -std::exp(entry.first) * std::expm1(cutoff - entry.first);
  });
  const Pareto fit = fit_pareto(excess);
  if (!std::isfinite(fit.k) || !(fit.sigma > 0)) return NAN;
  for (std::size_t i = 0; i < count; ++i) {
    const double p = (static_cast<double>(i) + 0.5) / static_cast<double>(count);
    const double quantile = fit.sigma * std::expm1(-fit.k * std::log1p(-p)) / fit.k;
    log_weights[order[order.size() - count + i].second] =
        std::min(0.0, std::log(std::exp(cutoff) + quantile));
  }
  return fit.k;
}

}  // namespace

double pareto_k_limit(std::size_t draws) {
  return std::min(1 - 1 / std::log10(static_cast<double>(draws)), 0.7);
}

Psis psis(std::span<const double> log_ratios, double efficiency) {
  Psis result{std::vector<double>(log_ratios.size(), NAN), NAN, NAN, false, false};
  if (log_ratios.empty() || !(efficiency > 0)) return result;
  const auto count = static_cast<double>(log_ratios.size());
  const double largest = *std::max_element(log_ratios.begin(), log_ratios.end());
  std::vector<double>& weights = result.log_weights;
  double total = 0;
  for (const double x : log_ratios) total += std::exp(x - largest);
  if (std::isnan(total)) return result;
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = log_ratios[i] - largest;

  result.near_constant = count <= 1.1 * total;
  const double tail = std::ceil(std::min(0.2 * count, 3 * std::sqrt(count / efficiency)));
  result.pareto_k = smooth_tail(weights, static_cast<std::size_t>(tail));
  if (std::isnan(result.pareto_k) && !result.near_constant) result.pareto_k = HUGE_VAL;
  result.reliable = result.near_constant || result.pareto_k <= pareto_k_limit(log_ratios.size());

  total = 0;
  double squares = 0;
  for (const double x : weights) {
    const double weight = std::exp(x);
    total += weight;
    squares += weight * weight;
  }
  const double shift = std::log(total);
  for (double& x : weights) x -= shift;
  result.ess = efficiency * total * total / squares;
  return result;
}

double relative_efficiency(std::span<const double> log_values, std::size_t chains) {
  double largest = -HUGE_VAL;
  for (const double x : log_values) largest = std::max(largest, x);
  // The effective size ignores a shift, and expm1 keeps tiny differences.
  std::vector<double> values(log_values.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::expm1(log_values[i] - largest);
  const double size = effective_size(values, chains);
  return std::isnan(size) ? 1 : size / static_cast<double>(values.size());
}

}  // namespace kermack::diagnose
