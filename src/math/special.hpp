// Special functions. All are thread-safe, never throw or allocate, and are NaN outside their
// domain.
#pragma once

namespace kermack::math {

inline constexpr double log_sqrt_two_pi = 0.91893853320467274178;

/// These functions and the two of Stirling's remainder need x > 0.
double lgamma(double x);
double digamma(double x);
double trigamma(double x);
/// lgamma(x) - [(x - 1/2) log x - x + log(2 pi) / 2], which falls to 0 as 1 / (12 x).
double stirling_remainder(double x);
double stirling_remainder_derivative(double x);

double log_normal_cdf(double z);

/// Logs of the regularised incomplete gamma functions P (lower) and Q (upper), for a finite
/// shape > 0 and 0 <= x <= infinity. They keep their relative accuracy in both tails.
double log_gamma_p(double shape, double x);
double log_gamma_q(double shape, double x);
/// Partial derivatives of those logs; 0 at either end of the range of x.
double log_gamma_p_by_shape(double shape, double x);
double log_gamma_q_by_shape(double shape, double x);

/// Log of the regularised incomplete beta function, for finite a, b > 0 and 0 <= x <= 1. It keeps
/// its relative accuracy near 0, so `-expm1` of it is the upper tail.
double log_beta_inc(double a, double b, double x);
/// Partial derivatives of that log; 0 at either end of the range of x.
double log_beta_inc_by_a(double a, double b, double x);
double log_beta_inc_by_b(double a, double b, double x);

double inv_logit(double x);
double logit(double p);

}  // namespace kermack::math
