#include "expr/op.hpp"

#include <array>
#include <cmath>

#include "math/special.hpp"

namespace kermack::expr {

const OpInfo& info(Op op) {
  using D = double;
  // In the order of the enumeration.
  static constexpr std::array<OpInfo, static_cast<std::size_t>(Op::result) + 1> table{{
      {"constant", 0, nullptr},
      {"input", 0, nullptr},
      {"add", 2, [](D a, D b, D) { return a + b; }},
      {"subtract", 2, [](D a, D b, D) { return a - b; }},
      {"multiply", 2, [](D a, D b, D) { return a * b; }},
      {"divide", 2, [](D a, D b, D) { return a / b; }},
      {"negate", 1, [](D a, D, D) { return -a; }},
      {"abs", 1, [](D a, D, D) { return std::abs(a); }},
      {"min", 2, [](D a, D b, D) { return a < b || std::isnan(a) ? a : b; }},
      {"max", 2, [](D a, D b, D) { return a > b || std::isnan(a) ? a : b; }},
      {"less", 2, [](D a, D b, D) { return a < b ? 1.0 : 0.0; }},
      {"less_equal", 2, [](D a, D b, D) { return a <= b ? 1.0 : 0.0; }},
      {"equal", 2, [](D a, D b, D) { return a == b ? 1.0 : 0.0; }},
      {"select", 3, [](D condition, D a, D b) { return condition != 0 ? a : b; }},
      {"frozen", 1, [](D a, D, D) { return a; }},
      {"sqrt", 1, [](D a, D, D) { return std::sqrt(a); }},
      {"exp", 1, [](D a, D, D) { return std::exp(a); }},
      {"log", 1, [](D a, D, D) { return std::log(a); }},
      {"log1p", 1, [](D a, D, D) { return std::log1p(a); }},
      {"expm1", 1, [](D a, D, D) { return std::expm1(a); }},
      {"pow", 2, [](D a, D b, D) { return std::pow(a, b); }},
      {"sin", 1, [](D a, D, D) { return std::sin(a); }},
      {"cos", 1, [](D a, D, D) { return std::cos(a); }},
      {"tanh", 1, [](D a, D, D) { return std::tanh(a); }},
      {"atan", 1, [](D a, D, D) { return std::atan(a); }},
      {"floor", 1, [](D a, D, D) { return std::floor(a); }},
      {"lgamma", 1, [](D a, D, D) { return math::lgamma(a); }},
      {"digamma", 1, [](D a, D, D) { return math::digamma(a); }},
      {"stirling_remainder", 1, [](D a, D, D) { return math::stirling_remainder(a); }},
      {"stirling_remainder_derivative", 1,
       [](D a, D, D) { return math::stirling_remainder_derivative(a); }},
      {"log_normal_cdf", 1, [](D a, D, D) { return math::log_normal_cdf(a); }},
      {"log_gamma_p", 2, [](D a, D x, D) { return math::log_gamma_p(a, x); }},
      {"log_gamma_q", 2, [](D a, D x, D) { return math::log_gamma_q(a, x); }},
      {"log_gamma_p_by_shape", 2, [](D a, D x, D) { return math::log_gamma_p_by_shape(a, x); }},
      {"log_gamma_q_by_shape", 2, [](D a, D x, D) { return math::log_gamma_q_by_shape(a, x); }},
      {"log_beta_inc", 3, [](D a, D b, D x) { return math::log_beta_inc(a, b, x); }},
      {"log_beta_inc_by_a", 3, [](D a, D b, D x) { return math::log_beta_inc_by_a(a, b, x); }},
      {"log_beta_inc_by_b", 3, [](D a, D b, D x) { return math::log_beta_inc_by_b(a, b, x); }},
      {"dot", 0, nullptr},
      {"call", 0, nullptr},
      {"pullback", 0, nullptr},
      {"result", 1, nullptr},
  }};
  return table[static_cast<std::size_t>(op)];
}

}  // namespace kermack::expr
