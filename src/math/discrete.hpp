// The discrete families, in the same form as those of continuous.hpp. In place of `log_tail` they
// may define `next_ratio`, which is P(k + 1) / P(k), and `log_side`, which is the log probability
// of at most k, or of more than k if `upper`.
#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "math/number.hpp"
#include "math/variates.hpp"

namespace kermack::math {

template <class T>
T log_choose(T n, T k) {
  // Cancelling the larger factorial first keeps a few successes in very many trials accurate.
  const T few = min(k, n - k);
  const T start = n - few + 1;
  return log_rising_ratio(start, few) + few * log(start) - lgamma(few + 1);
}

/// The log probability of a beta distribution below `x`, or above it if `upper`. `y` is 1 - x, and
/// only the smaller of the two is taken to have all its digits.
template <class T>
T log_beta_side(T a, T b, T x, T y, bool upper) {
  constexpr double log_of_tiny = -230;
  const auto flip = y < x;
  const T first = select(flip, b, a);
  const T second = select(flip, a, b);
  const T near = log_beta_inc(first, second, select(flip, y, x));
  // Reflect only where the complement is about to underflow.
  const T far = select(near < -1e-100, log1m_exp(near),
                       min(log_of_tiny, log_beta_inc(second, first, select(flip, x, y))));
  return upper ? select(flip, near, far) : select(flip, far, near);
}

template <class T>
struct Poisson {
  static constexpr std::string_view name = "poisson";
  static constexpr std::array arguments{Argument{"mean", Domain::non_negative}};
  T mu;

  std::pair<T, T> support() const { return {0, infinity}; }
  T log_density(T y) const { return (count_times(y, log(mu)) - mu) - lgamma(y + 1); }
  T next_ratio(double k) const { return mu * (1 / (k + 1)); }
  T log_side(T k, bool upper) const {
    return upper ? log_gamma_p(k + 1, mu) : log_gamma_q(k + 1, mu);
  }
  T mean() const { return mu; }
  T draw(Random& random) const { return poisson_variate(mu, random); }
};

template <class T>
struct Binomial {
  static constexpr std::string_view name = "binomial";
  static constexpr std::array arguments{Argument{"trials", Domain::count},
                                        Argument{"probability", Domain::probability}};
  T n, p;

  std::pair<T, T> support() const { return {0, n}; }
  T log_density(T y) const {
    return (count_times(y, log(p)) + count_times(n - y, log1p(-p))) + log_choose(n, y);
  }
  T log_side(T k, bool upper) const {
    return select(k < n, log_beta_side<T>(k + 1, n - k, p, 1 - p, !upper), upper ? -infinity : 0);
  }
  T mean() const { return n * p; }
  T draw(Random& random) const { return binomial_variate(n, p, random); }
};

template <class T>
struct BetaBinomial {
  static constexpr std::string_view name = "beta_binomial";
  static constexpr std::array arguments{Argument{"trials", Domain::count},
                                        Argument{"alpha", Domain::positive},
                                        Argument{"beta", Domain::positive}};
  T n, a, b;

  std::pair<T, T> support() const { return {0, n}; }
  T log_density(T y) const {
    // This is the binomial limit for large shapes, plus a correction that vanishes in that limit.
    const T binomial = log_choose(n, y) - (y * log1p(b / a) + (n - y) * log1p(a / b));
    return binomial +
           (log_rising_ratio(a, y) + log_rising_ratio(b, n - y) - log_rising_ratio(a + b, n));
  }
  T next_ratio(double k) const {
    return select(k < n, ((n - k) / (k + 1)) * ((a + k) / (b + (n - k - 1))), 0);
  }
  T mean() const { return n * (a / (a + b)); }
  T draw(Random& random) const { return binomial_variate(n, beta_variate(a, b, random), random); }
};

template <class T>
struct NegBinomial {
  static constexpr std::string_view name = "neg_binomial";
  static constexpr std::array arguments{Argument{"mean", Domain::non_negative},
                                        Argument{"phi", Domain::positive_or_infinite}};
  T mu, precision;

  std::pair<T, T> support() const { return {0, infinity}; }
  T log_density(T y) const {
    const T phi = capped(precision);
    return (log_rising_ratio(phi, y) - lgamma(y + 1)) +
           (count_times(y, log(mu)) - (phi + y) * log1p(mu / phi));
  }
  T next_ratio(double k) const {
    const T phi = capped(precision);
    return ((phi + k) * (1 / (k + 1))) * (mu / (mu + phi));
  }
  T log_side(T k, bool upper) const {
    // At this cap the distribution equals the Poisson to twelve digits, while the two ratios below
    // still differ from 0 and 1.
    const T phi = min(precision, 1e12 * (1 + mu));
    return log_beta_side<T>(k + 1, phi, mu / (mu + phi), phi / (mu + phi), !upper);
  }
  T mean() const { return mu; }
  T draw(Random& random) const {
    const T phi = capped(precision);
    return poisson_variate(mu * (gamma_variate(phi, random) / phi), random);
  }
};

}  // namespace kermack::math
