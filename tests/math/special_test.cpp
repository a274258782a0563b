// The special functions against Boost.Math in long double, closed forms and finite differences.
#include "math/special.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <numbers>

#include "math/close.hpp"

namespace kermack::math {
namespace {

long double log_of_tail(long double tail, long double other) {
  return tail < 0.5 ? std::log(tail) : std::log1p(-other);
}

long double exact_log_gamma(long double a, long double x, bool upper) {
  const long double p = boost::math::gamma_p(a, x);
  const long double q = boost::math::gamma_q(a, x);
  return upper ? log_of_tail(q, p) : log_of_tail(p, q);
}

long double exact_log_beta(long double a, long double b, long double x) {
  return log_of_tail(boost::math::ibeta(a, b, x), boost::math::ibetac(a, b, x));
}

TEST(Special, GammaFunctionAndItsRemainder) {
  EXPECT_TRUE(close(lgamma(0.5), 0.5 * std::log(std::numbers::pi), 1e-15));
  EXPECT_TRUE(close(digamma(1), -std::numbers::egamma, 1e-15));
  EXPECT_TRUE(close(trigamma(1), std::numbers::pi * std::numbers::pi / 6, 1e-15));
  const auto remainder = [](long double x) {
    return boost::math::lgamma(x) -
           ((x - 0.5L) * std::log(x) - x + std::log(2 * std::numbers::pi_v<long double>) / 2);
  };
  for (const double x : {1e-200, 1e-3, 0.5, 1.0, 3.7, 9.999, 10.0, 25.0, 300.0}) {
    EXPECT_TRUE(close(stirling_remainder(x), remainder(x), 1e-15, 1e-14)) << x;
    EXPECT_TRUE(
        close(stirling_remainder_derivative(x), derivative_at(remainder, x, x / 1000), 1e-8))
        << x;
  }
  EXPECT_TRUE(close(stirling_remainder(1e15), 1 / 12e15, 1e-15));
  EXPECT_EQ(stirling_remainder(HUGE_VAL), 0);
  EXPECT_EQ(stirling_remainder_derivative(HUGE_VAL), 0);
}

TEST(Special, NanOutsideTheDomain) {
  for (const double bad : {0.0, -0.5, -3.0, -HUGE_VAL, std::nan("")}) {
    for (const double result :
         {lgamma(bad), digamma(bad), trigamma(bad), stirling_remainder(bad),
          stirling_remainder_derivative(bad), log_gamma_p(bad, 1), log_gamma_q_by_shape(bad, 1),
          log_gamma_q(1, bad - 1), log_beta_inc(bad, 1, 0.5), log_beta_inc_by_a(1, bad, 0.5),
          log_beta_inc(1, 1, 2 - bad)}) {
      EXPECT_TRUE(std::isnan(result)) << bad;
    }
  }
}

TEST(Special, NormalTailsAndLogits) {
  for (const double z : {-140.0, -35.1, -34.9, -5.0, 0.0, 1.0, 9.0, 30.0}) {
    const long double scaled = z / std::numbers::sqrt2_v<long double>;
    const long double expected = log_of_tail(std::erfc(-scaled) / 2, std::erfc(scaled) / 2);
    EXPECT_TRUE(close(log_normal_cdf(z), expected, 1e-12)) << z;
  }
  EXPECT_EQ(log_normal_cdf(-HUGE_VAL), -HUGE_VAL);
  EXPECT_EQ(log_normal_cdf(HUGE_VAL), 0);
  EXPECT_TRUE(close(logit(inv_logit(-700)), -700, 1e-15));
  EXPECT_TRUE(close(inv_logit(std::log(3)), 0.75, 1e-15));
  EXPECT_EQ(inv_logit(800), 1);
}

void expect_incomplete_gamma(double a, double x) {
  // The tails change with the shape as (x / a)^shape.
  const double step = std::min({0.01 / std::abs(std::log(x / a)), 1e-3 * a, 1e-3 * std::sqrt(a)});
  for (const bool upper : {false, true}) {
    SCOPED_TRACE(testing::Message() << "shape " << a << ", x " << x << ", upper " << upper);
    const auto exact = [&](long double shape) { return exact_log_gamma(shape, x, upper); };
    if (!std::isfinite(exact(a))) continue;  // beyond even a long double
    EXPECT_TRUE(close(upper ? log_gamma_q(a, x) : log_gamma_p(a, x), exact(a), 1e-10));
    EXPECT_TRUE(close(upper ? log_gamma_q_by_shape(a, x) : log_gamma_p_by_shape(a, x),
                      derivative_at(exact, a, step), 1e-8));
  }
}

TEST(Special, IncompleteGamma) {
  for (const double a : {1e-9, 1e-3, 0.49, 0.5, 1.0, 2.0, 3.3, 7.0, 49.0, 51.0, 800.0}) {
    for (const double x : {1e-100, 1e-6, 0.3, 1.0, 2.1, 2.6, 4.0, 9.0, 30.0, 55.0, 790.0, 5e3}) {
      expect_incomplete_gamma(a, x);
    }
  }
  for (const double a : {3e4, 9e5, 2e6, 1e9}) {
    for (const double z : {-30.0, -3.0, 0.0, 0.01, 2.0, 13.0, 30.0}) {
      expect_incomplete_gamma(a, a + z * std::sqrt(a));
    }
  }
}

TEST(Special, IncompleteGammaAtTheEnds) {
  EXPECT_TRUE(close(log_gamma_q(2, 1e12), std::log1p(1e12) - 1e12, 1e-15));
  EXPECT_TRUE(close(log_gamma_q(2, 1e300), -1e300, 1e-15));
  EXPECT_TRUE(close(log_gamma_p(500, 1e-300), 500 * std::log(1e-300) - lgamma(501), 1e-15));
  EXPECT_TRUE(close(log_gamma_p(1e30, 1e30), -std::numbers::ln2, 1e-14));
  EXPECT_EQ(log_gamma_p(2, 0), -HUGE_VAL);
  EXPECT_EQ(log_gamma_q(2, 0), 0);
  EXPECT_EQ(log_gamma_p(2, HUGE_VAL), 0);
  EXPECT_EQ(log_gamma_q(2, HUGE_VAL), -HUGE_VAL);
  for (const double x : {0.0, HUGE_VAL}) {
    EXPECT_EQ(log_gamma_p_by_shape(2, x), 0);
    EXPECT_EQ(log_gamma_q_by_shape(2, x), 0);
  }
}

void expect_incomplete_beta(double a, double b, double x) {
  SCOPED_TRACE(testing::Message() << "a " << a << ", b " << b << ", x " << x);
  if (!std::isfinite(exact_log_beta(a, b, x))) return;
  const auto by_a = [&](long double shape) { return exact_log_beta(shape, b, x); };
  const auto by_b = [&](long double shape) { return exact_log_beta(a, shape, x); };
  const auto step = [](double shape) { return 1e-4 * std::min(shape, std::sqrt(shape)); };
  EXPECT_TRUE(close(log_beta_inc(a, b, x), by_a(a), 1e-10));
  EXPECT_TRUE(close(log_beta_inc_by_a(a, b, x), derivative_at(by_a, a, step(a)), 1e-8));
  EXPECT_TRUE(close(log_beta_inc_by_b(a, b, x), derivative_at(by_b, b, step(b)), 1e-8));
}

TEST(Special, IncompleteBeta) {
  for (const double a : {0.01, 0.5, 1.0, 2.0, 7.3, 400.0}) {
    for (const double b : {0.01, 0.5, 1.0, 3.0, 60.0, 5e4}) {
      for (const double x : {1e-30, 1e-4, 0.1, 0.5, 0.87, 1 - 1e-9}) {
        expect_incomplete_beta(a, b, x);
      }
    }
  }
  expect_incomplete_beta(2e6, 6e6, 0.2501);
  EXPECT_TRUE(close(log_beta_inc(1, 1e14, 3e-14), std::log1p(-std::exp(-3)), 1e-12));
  EXPECT_TRUE(close(log_beta_inc(1e5, 1, 1e-200), 1e5 * std::log(1e-200), 1e-14));
  EXPECT_EQ(log_beta_inc(2, 3, 0), -HUGE_VAL);
  EXPECT_EQ(log_beta_inc(2, 3, 1), 0);
  EXPECT_EQ(log_beta_inc_by_a(2, 3, 0), 0);
  EXPECT_EQ(log_beta_inc_by_b(2, 3, 1), 0);
}

}  // namespace
}  // namespace kermack::math
