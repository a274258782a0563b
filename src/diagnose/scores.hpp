// Scores of predictions against observations.
#pragma once

#include <cstddef>
#include <span>

#include "support/random.hpp"

namespace kermack::diagnose {

/// Returns the randomised probability integral transform. It is uniform on (0, 1) when the
/// observation and the predictive draws have the same distribution, discrete or continuous.
double pit(double observed, std::span<const double> predictive, Random& random);

/// The share of observations inside their own intervals, ends included. For small counts it exceeds
/// the intervals' nominal mass even under a right model; the share of central `pit` values does
/// not.
double coverage(std::span<const double> observed, std::span<const double> lower,
                std::span<const double> upper);

/// Returns the mean absolute error divided by that of repeating the previous observation. It is NaN
/// for a constant series.
double mase(std::span<const double> observed, std::span<const double> predicted);

struct Runs {
  std::size_t runs;
  std::size_t longest;
  /// This many runs would be expected if the signs were in random order.
  double expected;
  /// This is the exact, one-sided chance of so few runs.
  double p_value;
};

/// Tests the runs of equal sign in residuals that are ordered by time. Zeros are skipped. For
/// counts, `pit - 0.5` is a residual whose two signs are equally likely however small the mean.
/// Only the order is tested, so signs that are all the same have a p-value of 1.
Runs runs_test(std::span<const double> residuals);

}  // namespace kermack::diagnose
