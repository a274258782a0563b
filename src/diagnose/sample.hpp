// Plain statistics of a sample. Throughout this folder a statistic that does not exist is NaN, as
// is one of draws that hold a NaN, and sizes that do not match throw std::invalid_argument.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace kermack::diagnose {

double mean(std::span<const double> values);
/// The divisor is n - 1.
double sd(std::span<const double> values);
double correlation(std::span<const double> x, std::span<const double> y);
double log_sum_exp(std::span<const double> values);

/// Returns R's type 7 quantile, for a probability in [0, 1].
double quantile_of_sorted(std::span<const double> sorted, double probability);
std::vector<double> quantiles(std::span<const double> values,
                              std::span<const double> probabilities);

struct Placed {
  double value;
  std::size_t place;
};

/// Returns the values in ascending order, each with its original index. The result is empty if any
/// value is NaN.
std::vector<Placed> sort_with_places(std::span<const double> values);

}  // namespace kermack::diagnose
