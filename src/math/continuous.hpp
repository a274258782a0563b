// The continuous families. Each gives, for valid arguments and an x in its support, `log_density`
// and `log_tail` (the log probability below x, or above it if `upper`). `mean` and `draw` are for
// T = double alone. Terms are grouped by what they depend on, so that a graph shares or folds them.
#pragma once

#include <array>
#include <numbers>
#include <string_view>
#include <utility>

#include "math/number.hpp"
#include "math/variates.hpp"

namespace kermack::math {

template <class T>
struct Normal {
  static constexpr std::string_view name = "normal";
  static constexpr std::array arguments{Argument{"mean", Domain::real},
                                        Argument{"sd", Domain::positive}};
  T mu, sigma;

  std::pair<T, T> support() const { return {-infinity, infinity}; }
  T log_density(T x) const {
    const T z = (x - mu) / sigma;
    return -0.5 * (z * z) - (log(sigma) + log_sqrt_two_pi);
  }
  T log_tail(T x, bool upper) const { return log_normal_cdf((upper ? mu - x : x - mu) / sigma); }
  T mean() const { return mu; }
  T draw(Random& random) const { return mu + sigma * random.normal(); }
};

template <class T>
struct Lognormal {
  static constexpr std::string_view name = "lognormal";
  static constexpr std::array arguments{Argument{"meanlog", Domain::real},
                                        Argument{"sdlog", Domain::positive}};
  T mu, sigma;

  std::pair<T, T> support() const { return {0, infinity}; }
  T log_density(T x) const {
    return Normal<T>{mu, sigma}.log_density(log(x)) - select(x > 0, log(x), infinity);
  }
  T log_tail(T x, bool upper) const { return Normal<T>{mu, sigma}.log_tail(log(x), upper); }
  T mean() const { return exp(mu + 0.5 * sigma * sigma); }
  T draw(Random& random) const { return exp(mu + sigma * random.normal()); }
};

template <class T>
struct Exponential {
  static constexpr std::string_view name = "exponential";
  static constexpr std::array arguments{Argument{"rate", Domain::positive}};
  T rate;

  std::pair<T, T> support() const { return {0, infinity}; }
  T log_density(T x) const { return log(rate) - rate * x; }
  T log_tail(T x, bool upper) const { return upper ? -(rate * x) : log1m_exp(-(rate * x)); }
  T mean() const { return 1 / rate; }
  T draw(Random& random) const { return -std::log(random.uniform()) / rate; }
};

template <class T>
struct Gamma {
  static constexpr std::string_view name = "gamma";
  static constexpr std::array arguments{Argument{"shape", Domain::positive},
                                        Argument{"rate", Domain::positive}};
  T shape, rate;

  std::pair<T, T> support() const { return {0, infinity}; }
  T log_density(T x) const {
    return (shape * log(rate) - lgamma(shape)) + (log_power(log(x), shape - 1) - rate * x);
  }
  T log_tail(T x, bool upper) const {
    return upper ? log_gamma_q(shape, rate * x) : log_gamma_p(shape, rate * x);
  }
  T mean() const { return shape / rate; }
  T draw(Random& random) const { return gamma_variate(shape, random) / rate; }
};

template <class T>
struct InvGamma {
  static constexpr std::string_view name = "inv_gamma";
  static constexpr std::array arguments{Argument{"shape", Domain::positive},
                                        Argument{"scale", Domain::positive}};
  T shape, scale;

  std::pair<T, T> support() const { return {0, infinity}; }
  T log_density(T x) const {
    return (shape * log(scale) - lgamma(shape)) -
           select(x > 0, (shape + 1) * log(x) + scale / x, infinity);
  }
  T log_tail(T x, bool upper) const {
    return upper ? log_gamma_p(shape, scale / x) : log_gamma_q(shape, scale / x);
  }
  T mean() const { return select(shape > 1, scale / (shape - 1), NAN); }
  T draw(Random& random) const { return scale / gamma_variate(shape, random); }
};

template <class T>
struct Beta {
  static constexpr std::string_view name = "beta";
  static constexpr std::array arguments{Argument{"alpha", Domain::positive},
                                        Argument{"beta", Domain::positive}};
  T a, b;

  std::pair<T, T> support() const { return {0, 1}; }
  T log_density(T x) const {
    return (lgamma(a + b) - lgamma(a) - lgamma(b)) +
           (log_power(log(x), a - 1) + log_power(log1p(-x), b - 1));
  }
  T log_tail(T x, bool upper) const {
    const T below = log_beta_inc(a, b, x);
    if (!upper) return below;
    // 1 - x rounds a tiny x away, so reflect only where the complement is about to underflow.
    return select(below < -1e-100, log1m_exp(below), log_beta_inc(b, a, 1 - x));
  }
  T mean() const { return a / (a + b); }
  T draw(Random& random) const { return beta_variate(a, b, random); }
};

template <class T>
struct Uniform {
  static constexpr std::string_view name = "uniform";
  static constexpr std::array arguments{Argument{"lower", Domain::real},
                                        Argument{"upper", Domain::real}};
  T a, b;

  auto consistent() const { return a < b; }
  std::pair<T, T> support() const { return {a, b}; }
  T log_density(T /*x*/) const { return -log(b - a); }
  T log_tail(T x, bool upper) const { return log((upper ? b - x : x - a) / (b - a)); }
  T mean() const { return 0.5 * a + 0.5 * b; }
  T draw(Random& random) const { return a + (b - a) * random.uniform(); }
};

template <class T>
struct Cauchy {
  static constexpr std::string_view name = "cauchy";
  static constexpr std::array arguments{Argument{"location", Domain::real},
                                        Argument{"scale", Domain::positive}};
  T mu, sigma;

  std::pair<T, T> support() const { return {-infinity, infinity}; }
  T log_density(T x) const {
    const T z = (x - mu) / sigma;
    return -log1p(z * z) - log(std::numbers::pi * sigma);
  }
  T log_tail(T x, bool upper) const {
    const T z = (upper ? mu - x : x - mu) / sigma;
    return log(select(z < -1, atan(-1 / z), std::numbers::pi / 2 + atan(z)) / std::numbers::pi);
  }
  T mean() const { return NAN; }
  T draw(Random& random) const {
    return mu + sigma * std::tan(std::numbers::pi * (random.uniform() - 0.5));
  }
};

template <class T>
struct StudentT {
  static constexpr std::string_view name = "student_t";
  static constexpr std::array arguments{Argument{"nu", Domain::positive_or_infinite},
                                        Argument{"location", Domain::real},
                                        Argument{"scale", Domain::positive}};
  T freedom, mu, sigma;

  std::pair<T, T> support() const { return {-infinity, infinity}; }
  T log_density(T x) const {
    const T z = (x - mu) / sigma;
    return (log_peak() - log(sigma)) - (0.5 * (nu() + 1)) * log1p(z * z / nu());
  }
  T log_tail(T x, bool upper) const {
    const T z = (upper ? mu - x : x - mu) / sigma;
    const T square = z * z;
    const T far = log_beyond(square);
    // A function of the square has no usable derivative at the centre, where half-t priors end.
    const T central = 0.5 + exp(log_peak()) * z * (1 - square * ((nu() + 1) / (6 * nu())));
    return select(square < 1e-8 * min(1, nu()), log(central), select(z < 0, far, log1m_exp(far)));
  }
  T mean() const { return select(freedom > 1, mu, NAN); }
  T draw(Random& random) const {
    const T precision = gamma_variate(0.5 * nu(), random) / (0.5 * nu());
    return mu + sigma * random.normal() / sqrt(precision);
  }

 private:
  T nu() const { return capped(freedom); }
  T log_peak() const { return log_rising_ratio<T>(0.5 * nu(), 0.5) - log_sqrt_two_pi; }

  /// Returns the log probability that a standardised variate exceeds the square root of `square`.
  T log_beyond(T square) const {
    constexpr double nearly_normal = 1e5;
    const T n = min(nu(), nearly_normal);
    const auto near = square < min(n, 4);
    const T part = log_beta_inc(select(near, 0.5, 0.5 * n), select(near, 0.5 * n, 0.5),
                                select(near, square, n) / (n + square));
    // Hill's (1970) normalising transform, where the beta function's argument would round to 1.
    const T a = nu() - 0.5;
    const T w = a * log1p(square / nu());
    return select(nu() < nearly_normal, select(near, log1m_exp(part), part) - std::numbers::ln2,
                  log_normal_cdf(-sqrt(w) * (1 + (w + 3) / (48 * a * a))));
  }
};

template <class T>
struct Weibull {
  static constexpr std::string_view name = "weibull";
  static constexpr std::array arguments{Argument{"shape", Domain::positive},
                                        Argument{"scale", Domain::positive}};
  T shape, scale;

  std::pair<T, T> support() const { return {0, infinity}; }
  T log_density(T x) const {
    const T log_ratio = log(x) - log(scale);
    return (log(shape) - log(scale)) + (log_power(log_ratio, shape - 1) - exp(shape * log_ratio));
  }
  T log_tail(T x, bool upper) const {
    const T log_hazard = shape * (log(x) - log(scale));
    if (upper) return -exp(log_hazard);
    // Beyond these limits the result is `log_hazard` or 0 to rounding, and exp would leave its
    // range.
    return select(log_hazard < -50, log_hazard, log1m_exp(-exp(min(50, log_hazard))));
  }
  T mean() const { return scale * exp(lgamma(1 + 1 / shape)); }
  T draw(Random& random) const { return scale * std::pow(-std::log(random.uniform()), 1 / shape); }
};

}  // namespace kermack::math
