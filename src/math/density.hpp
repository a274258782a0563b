// Log densities, supports, truncation and censoring, over a number type T (see number.hpp). Invalid
// arguments, or an x outside the support, give NaN or -infinity.
#pragma once

#include <cstddef>
#include <numbers>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "math/catalogue.hpp"

namespace kermack::math {

/// Returns the fully normalised log density. A continuous density is +infinity at an end of its
/// support where it has a pole.
template <class T>
T log_density(Family family, T x, std::span<const T> arguments) {
  return with_distribution(family, arguments, [&]<class D>(const D& distribution) -> T {
    const std::pair<T, T> ends = distribution.support();
    T inside = log_indicator(both(x >= ends.first, x <= ends.second));
    if constexpr (!Continuous<D>) inside = inside + log_indicator(Domain::count, x);
    return distribution.log_density(x) + (inside + log_validity(distribution, arguments));
  });
}

/// Returns the lower and upper end of the support, which may be infinite.
template <class T>
std::pair<T, T> support(Family family, std::span<const T> arguments) {
  return with_distribution(family, arguments,
                           [](const auto& distribution) { return distribution.support(); });
}

/// The log probability above `lower` and up to `upper`, either of which may be missing.
/// `tail(x, above)` is the log probability on one side of `x`.
template <class T, class Tail>
T log_between(const Tail& tail, std::optional<T> lower, std::optional<T> upper) {
  if (!lower) return upper ? tail(*upper, false) : T(0);
  if (!upper) return tail(*lower, true);
  // Subtract within the smaller tail.
  const T before = tail(*lower, false);
  const auto left = before < -std::numbers::ln2;
  const T whole = select(left, tail(*upper, false), tail(*lower, true));
  const T cut = select(left, before, tail(*upper, true));
  return whole + select(cut < whole - 50, 0, log1m_exp(cut - whole));
}

/// Returns the log probability of an interval. A bound may be infinite or outside the support. The
/// result is 0 if both bounds are missing, and is otherwise NaN for a discrete family.
template <class T>
T log_mass(Family family, std::span<const T> arguments, std::optional<T> lower,
           std::optional<T> upper) {
  return with_distribution(family, arguments, [&]<class D>(const D& distribution) -> T {
    if (!lower && !upper) return 0;
    if constexpr (Continuous<D>) {
      const auto tail = [&](T x, bool above) { return log_tail_anywhere(distribution, x, above); };
      return log_between(tail, lower, upper) + log_validity(distribution, arguments);
    } else {
      return NAN;
    }
  });
}

/// Returns the log probability of a censored value. For a discrete family, the interval's ends must
/// be whole numbers and not negative.
template <class T>
T log_censored(Family family, Interval interval, std::span<const T> arguments) {
  const auto end = [](bool binds, double x) { return binds ? std::optional<T>(x) : std::nullopt; };
  const std::optional<T> upper = end(interval.high < infinity, interval.high);
  return with_distribution(family, arguments, [&]<class D>(const D& distribution) -> T {
    if constexpr (Continuous<D>) {
      return log_mass(family, arguments, end(interval.low > -infinity, interval.low), upper);
    }
    if constexpr (requires { distribution.next_ratio(0.0); }) {
      // Horner's rule needs one more logarithm than an exact count does, and holds at a mean of 0.
      if (interval.high - interval.low < most_summed_counts) {
        T rest = 0;
        for (int i = static_cast<int>(interval.high - interval.low); i-- > 0;) {
          rest = distribution.next_ratio(interval.low + i) * (1 + rest);
        }
        return log_density<T>(family, interval.low, arguments) +
               select(rest < infinity, log1p(rest), -infinity);
      }
    }
    if constexpr (requires { distribution.log_side(0.0, true); }) {
      const auto tail = [&](T k, bool above) { return distribution.log_side(k, above); };
      return log_between(tail, end(interval.low > 0, interval.low - 1), upper) +
             log_validity(distribution, arguments);
    }
    return NAN;
  });
}

/// Returns the log probability of the counts given their total. There is one weight for each count,
/// and the weights need not sum to 1.
template <class T>
T log_multinomial(std::span<const T> counts, std::span<const T> weights) {
  T total = 0;
  T total_weight = 0;
  T of_counts = 0;
  T of_weights = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    total = total + counts[i];
    total_weight = total_weight + weights[i];
    of_counts = of_counts + (log_indicator(Domain::count, counts[i]) - lgamma(counts[i] + 1));
    of_weights = of_weights + (count_times(counts[i], log(weights[i])) +
                               log_indicator(Domain::non_negative, weights[i]));
  }
  return (of_counts + lgamma(total + 1)) + (of_weights - count_times(total, log(total_weight)));
}

/// Returns the log density over all but one element of `x`. The elements must sum to 1, but only
/// within 1e-4, because shares that were written to a file are rounded.
template <class T>
T log_dirichlet(std::span<const T> x, std::span<const T> concentrations) {
  T total = 0;
  T total_concentration = 0;
  T normaliser = 0;
  T kernel = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    total = total + x[i];
    total_concentration = total_concentration + concentrations[i];
    normaliser = normaliser - lgamma(concentrations[i]);
    kernel = kernel + (log_power(log(x[i]), concentrations[i] - 1) + log_indicator(x[i] >= 0));
  }
  return (normaliser + lgamma(total_concentration)) +
         (kernel + log_indicator(abs(total - 1) < 1e-4));
}

/// Both return all NaN for invalid arguments. The weights may all be 0 only if the total is 0.
std::vector<double> draw_multinomial(double total, std::span<const double> weights, Random& random);
std::vector<double> draw_dirichlet(std::span<const double> concentrations, Random& random);

}  // namespace kermack::math
