#include "math/special.hpp"

#include <array>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <cmath>
#include <numbers>

#include "math/boost_policy.hpp"

namespace kermack::math {
namespace {

/// B(2k) / (2k (2k - 1)), the coefficient of x^(1 - 2k) in Stirling's series.
constexpr std::array stirling_series{1.0 / 12,   -1.0 / 360,      1.0 / 1260, -1.0 / 1680,
                                     1.0 / 1188, -691.0 / 360360, 1.0 / 156,  -3617.0 / 122400};
/// From here on, the first term left out is below 2e-18.
constexpr double stirling_from = 10;

}  // namespace

double lgamma(double x) {
  int sign = 0;  // std::lgamma keeps this in a global
  return x > 0 ? ::lgamma_r(x, &sign) : NAN;
}

double digamma(double x) {
  return x > 0 ? boost::math::digamma(x, Quiet{}) : NAN;
}

double trigamma(double x) {
  return x > 0 ? boost::math::trigamma(x, Quiet{}) : NAN;
}

double stirling_remainder(double x) {
  if (x < stirling_from) return lgamma(x) - ((x - 0.5) * std::log(x) - x + log_sqrt_two_pi);
  const double inverse = 1 / x;
  const double square = inverse * inverse;
  double total = 0;
  for (auto k = stirling_series.size(); k-- > 0;) total = total * square + stirling_series[k];
  return total * inverse;
}

double stirling_remainder_derivative(double x) {
  if (x < stirling_from) return digamma(x) - std::log(x) + 0.5 / x;
  const double square = 1 / (x * x);
  double total = 0;
  for (auto k = stirling_series.size(); k-- > 0;) {
    total = total * square - static_cast<double>(2 * k + 1) * stirling_series[k];
  }
  return total * square;
}

double log_normal_cdf(double z) {
  const double scaled = z / std::numbers::sqrt2;
  if (z > 0) return std::log1p(-0.5 * std::erfc(scaled));
  if (z > -35) return std::log(0.5 * std::erfc(-scaled));
  // erfc soon underflows: use the asymptotic series of Mills' ratio.
  const double r = 1 / (z * z);
  const double series = -r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r * (1 - 9 * r))));
  return -0.5 * z * z - std::log(-z) - log_sqrt_two_pi + std::log1p(series);
}

double inv_logit(double x) {
  const double small = std::exp(-std::abs(x));
  return (x < 0 ? small : 1) / (1 + small);
}

double logit(double p) {
  return std::log(p) - std::log1p(-p);
}

}  // namespace kermack::math
