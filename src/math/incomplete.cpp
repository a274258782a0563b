// The incomplete gamma and beta functions of special.hpp. Each finds the smaller tail on the log
// scale, and the other from it. N is double, or Dual for a derivative by a shape.
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <cmath>
#include <utility>

#include "math/boost_policy.hpp"
#include "math/dual.hpp"
#include "math/special.hpp"

namespace kermack::math::dual {
namespace {

/// log(r) - (r - 1), given both log(r) and r - 1.
double log_less_tangent(double log_ratio, double excess) {
  return std::abs(excess) < 0.1 ? boost::math::log1pmx(excess, Quiet{}) : log_ratio - excess;
}

/// log(x^a exp(-x) / Gamma(a)).
template <class N>
N log_gamma_factor(N shape, double x) {
  const double a = value_of(shape);
  if (a < 50 || x < 0.5 * a) {
    const double log_x = log(x);
    return with_derivative<N>(a * log_x - x - math::lgamma(a), [&] { return log_x - digamma(a); });
  }
  const double excess = (x - a) / a;
  const double log_ratio = log1p(excess);
  return with_derivative<N>(a * log_less_tangent(log_ratio, excess) + 0.5 * log(a) -
                                log_sqrt_two_pi - stirling_remainder(a),
                            [&] { return log_ratio + 0.5 / a - stirling_remainder_derivative(a); });
}

/// The series of x^n / (a (a + 1) ... (a + n)), whose terms are all positive.
template <class N>
N log_p_by_series(N a, double x) {
  N term = 1.0 / a;
  N total = term;
  for (int n = 1; !negligible(term, total) && std::isfinite(derivative_of(total)); ++n) {
    term = term * (x / (a + n));
    total = total + term;
  }
  return log_gamma_factor(a, x) + log(total);
}

/// The alternating series, whose every part is of order a, so that Q survives a tiny shape.
template <class N>
N log_p_for_small_shape(N a, double x) {
  N total = 0;
  double power = 1;
  for (int n = 1; n == 1 || std::abs(power) > 1e-18; ++n) {
    power *= -x / n;
    total = total + power / (a + n);
  }
  const N log_factorial = with_derivative<N>(log1p(boost::math::tgamma1pm1(value_of(a), Quiet{})),
                                             [&] { return digamma(1 + value_of(a)); });
  return log(x) * a - log_factorial + log1p(a * total);
}

/// Legendre's continued fraction.
template <class N>
N log_q_by_fraction(N a, double x) {
  const N start = x - a + 1.0;
  const auto terms = [&](double k) { return std::pair<N, N>{k * (a - k), start + 2 * k}; };
  return log_gamma_factor(a, x) - log(continued_fraction(start, terms));
}

/// The z with P = Phi(z), from Temme's uniform expansion. For a huge shape near its mean, where the
/// series need sqrt(a) terms.
template <class N>
N gamma_as_normal(N a, double x) {
  const N excess = (x - a) / a;
  N ratio = 0;  // 2 (e - log1p(e)) / e^2
  for (int k = 10; k >= 2; --k) ratio = 2.0 / k - excess * ratio;
  const N eta = excess * sqrt(ratio);
  const N correction = 1.0 / 3 - eta * (1.0 / 36 + eta * (1.0 / 1620 - (7.0 / 6480) * eta));
  return sqrt(a) * (eta + (correction + (13.0 / 1620) / a) / a);
}

template <class N>
N log_gamma_tail(N shape, double x, bool upper) {
  const double a = value_of(shape);
  if (!(a > 0 && x >= 0) || std::isinf(a)) return with_derivative<N>(NAN, [] { return NAN; });
  if (x == 0 || std::isinf(x)) return (x == 0) == upper ? 0 : -HUGE_VAL;
  if (a > 1e6 && std::abs(x - a) < 0.01 * a) {
    const N z = (upper ? -1.0 : 1.0) * gamma_as_normal(shape, x);
    const double result = log_normal_cdf(value_of(z));
    return with_derivative<N>(result, [&] {
      return derivative_of(z) *
             std::exp(-0.5 * value_of(z) * value_of(z) - log_sqrt_two_pi - result);
    });
  }
  if (x - a >= 2) {
    const N log_q = log_q_by_fraction(shape, x);
    return upper ? log_q : log_complement(log_q);
  }
  const N log_p = a < 0.5 ? log_p_for_small_shape(shape, x) : log_p_by_series(shape, x);
  return upper ? log_complement(log_p) : log_p;
}

/// log(x^a y^b / B(a, b)) for y = 1 - x, arranged so that huge shapes do not cancel.
template <class N>
N log_beta_factor(N first, N second, double x, double y) {
  const double a = value_of(first);
  const double b = value_of(second);
  const double n = a + b;
  const double lambda = a * y - b * x;
  const double log_ratio_a = lambda < 0.5 * a ? log1p(-lambda / a) : log(x) + log(n / a);
  const double log_ratio_b = -lambda < 0.5 * b ? log1p(lambda / b) : log(y) + log(n / b);
  const double value = a * log_less_tangent(log_ratio_a, -lambda / a) +
                       b * log_less_tangent(log_ratio_b, lambda / b) + 0.5 * log(a * (b / n)) -
                       log_sqrt_two_pi + stirling_remainder(n) - stirling_remainder(a) -
                       stirling_remainder(b);
  const auto by = [&](double shape, double other, double log_ratio) {
    return log_ratio + 0.5 * (other / n) / shape + stirling_remainder_derivative(n) -
           stirling_remainder_derivative(shape);
  };
  return with_derivative<N>(value, [&] {
    return derivative_of(first) != 0 ? by(a, b, log_ratio_a) : by(b, a, log_ratio_b);
  });
}

/// The continued fraction of DiDonato and Morris (1992), for x below about the mean. Unlike the
/// textbook one, it does not cancel where x is close to 1.
template <class N>
N log_beta_by_fraction(N a, N b, double x, double y) {
  const N lambda = y * a - x * b + 1.0;
  const auto terms = [&](double m) {
    const N inverse = 1.0 / (a + (2 * m - 1));
    const N shared = (m * x) * (b - m);
    return std::pair<N, N>{
        ((a + (m - 1)) * inverse) * (x * (a + b + (m - 1)) * inverse) * shared,
        m + shared * inverse + (a + m) / (a + (2 * m + 1)) * (lambda + m * (1 + y))};
  };
  const N start = a / (a + 1.0) * lambda;
  return log_beta_factor(a, b, x, y) - log(continued_fraction(start, terms));
}

template <class N>
N log_beta_tail(N first, N second, double x) {
  const double a = value_of(first);
  const double b = value_of(second);
  if (!(a > 0 && b > 0 && x >= 0 && x <= 1) || std::isinf(a + b)) {
    return with_derivative<N>(NAN, [] { return NAN; });
  }
  if (x == 0 || x == 1) return x == 0 ? -HUGE_VAL : 0;
  if (x * (b + 1) < (1 - x) * (a + 1)) return log_beta_by_fraction(first, second, x, 1 - x);
  return log_complement(log_beta_by_fraction(second, first, 1 - x, x));
}

}  // namespace
}  // namespace kermack::math::dual

namespace kermack::math {

double log_gamma_p(double shape, double x) {
  return dual::log_gamma_tail(shape, x, false);
}

double log_gamma_q(double shape, double x) {
  return dual::log_gamma_tail(shape, x, true);
}

double log_gamma_p_by_shape(double shape, double x) {
  return dual::log_gamma_tail(dual::Dual{shape, 1}, x, false).derivative;
}

double log_gamma_q_by_shape(double shape, double x) {
  return dual::log_gamma_tail(dual::Dual{shape, 1}, x, true).derivative;
}

double log_beta_inc(double a, double b, double x) {
  return dual::log_beta_tail(a, b, x);
}

double log_beta_inc_by_a(double a, double b, double x) {
  return dual::log_beta_tail(dual::Dual{a, 1}, dual::Dual{b}, x).derivative;
}

double log_beta_inc_by_b(double a, double b, double x) {
  return dual::log_beta_tail(dual::Dual{a}, dual::Dual{b, 1}, x).derivative;
}

}  // namespace kermack::math
