// Leave-one-out cross-validation by Pareto-smoothed importance sampling.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace kermack::diagnose {

struct Estimate {
  double value;
  double se;
};

struct LooPoint {
  double elpd;
  double p_loo;
  /// This and the next two fields have the same meaning as in `Psis`.
  double pareto_k;
  double ess;
  bool reliable;
};

struct Loo {
  Estimate elpd;
  Estimate p_loo;
  std::vector<LooPoint> points;
};

/// Scores one observation, given its log likelihood at each draw as `chains` chains of equal
/// length, one after another. Each observation is scored alone, so the whole matrix need never be
/// held.
LooPoint loo_point(std::span<const double> log_likelihood, std::size_t chains);
Loo loo(std::vector<LooPoint> points);

/// Returns the sum of pointwise scores, with a standard error estimated from their spread.
Estimate pointwise_sum(std::span<const double> scores);
/// Returns the sum of `a - b`, given two models' pointwise scores of the same observations.
Estimate pointwise_difference(std::span<const double> a, std::span<const double> b);

}  // namespace kermack::diagnose
