// Pareto-smoothed importance sampling, as R's loo does it.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace kermack::diagnose {

struct Psis {
  /// These are the logs of the smoothed weights, which sum to 1.
  std::vector<double> log_weights;
  /// This is the shape of the weights' tail. It ignores their scale, so it is often large for
  /// weights that differ by rounding alone; use `reliable` to judge them. Where no tail can be
  /// fitted (ties, or 20 draws or fewer) it is infinite, or NaN if `near_constant`.
  double pareto_k;
  /// This is the effective sample size of the weighted draws.
  double ess;
  /// Whether no weight is more than 10% above the mean weight.
  bool near_constant;
  /// Whether `pareto_k` is within `pareto_k_limit`, or the weights are near constant.
  bool reliable;
};

/// The largest Pareto k at which this many draws give a usable estimate: min(1 - 1 / log10 S, 0.7).
double pareto_k_limit(std::size_t draws);

/// Smooths log importance ratios, which may be -infinity. If one is NaN or +infinity, or none is
/// finite, all numbers in the result are NaN and it is not reliable. `efficiency` comes from
/// `relative_efficiency`.
Psis psis(std::span<const double> log_ratios, double efficiency = 1);

/// Returns the effective sample size of exp(log_values) as a share of the draws, or 1 where that is
/// undefined. `log_values` holds `chains` chains of equal length, one after another.
double relative_efficiency(std::span<const double> log_values, std::size_t chains);

}  // namespace kermack::diagnose
