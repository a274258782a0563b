// Pareto-smoothed importance sampling, as R's loo does it.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace kermack::diagnose {

struct Psis {
  std::vector<double> log_weights;  ///< smoothed; the weights sum to 1
  /// The shape of the weights' tail. It ignores their scale, so it is often large for weights that
  /// differ by rounding alone: judge by `reliable`. Where no tail can be fitted (ties, 20 draws or
  /// fewer) it is infinite, or NaN if `near_constant`.
  double pareto_k;
  double ess;          ///< of the weighted draws
  bool near_constant;  ///< no weight is more than 10% above the mean weight
  bool reliable;       ///< `pareto_k` is within `pareto_k_limit`, or the weights are near constant
};

/// The largest Pareto k at which this many draws give a usable estimate: min(1 - 1 / log10 S, 0.7).
double pareto_k_limit(std::size_t draws);

/// A ratio may be -infinity. If one is NaN or +infinity, or none is finite, all numbers are NaN and
/// the result is not reliable. `efficiency` is that of `relative_efficiency`.
Psis psis(std::span<const double> log_ratios, double efficiency = 1);

/// The effective size of exp(log_values) as a share of the draws; 1 where it is undefined.
/// `log_values` holds `chains` chains of equal length, one after another.
double relative_efficiency(std::span<const double> log_values, std::size_t chains);

}  // namespace kermack::diagnose
