// The operations that an expression can be made of, and their values.
#pragma once

#include <cstdint>
#include <string_view>

namespace kermack::expr {

enum class Op : std::uint8_t {
  constant,
  input,
  // Arithmetic.
  add,
  subtract,
  multiply,
  divide,
  negate,
  abs,
  min,  ///< like `max`, NaN if either operand is
  max,
  // Conditions are 1 or 0. A condition that is read holds when it is not 0.
  less,
  less_equal,
  equal,
  select,
  frozen,  ///< its operand, with no derivative
  // Functions of math/special.hpp and <cmath>.
  sqrt,
  exp,
  log,
  log1p,
  expm1,
  pow,
  sin,
  cos,
  tanh,
  atan,
  floor,
  lgamma,
  digamma,
  stirling_remainder,
  stirling_remainder_derivative,
  log_normal_cdf,
  log_gamma_p,
  log_gamma_q,
  log_gamma_p_by_shape,
  log_gamma_q_by_shape,
  log_beta_inc,
  log_beta_inc_by_a,
  log_beta_inc_by_b,
  // Any number of operands.
  dot,       ///< the sum of the products of the first half of the operands with the second half
  call,      ///< runs an external routine, such as a solve, on its operands; has no value itself
  pullback,  ///< the adjoint of a call; operands: that call, then the adjoint of each result
  result,    ///< one output of its operand, a call or a pullback
};

/// Operands that an operation does not have are ignored.
using Scalar = double (*)(double, double, double);

struct OpInfo {
  std::string_view name;
  int arity;        ///< 0 for leaves and for operations with any number of operands
  Scalar evaluate;  ///< null where `arity` is 0, and for `result`
};

const OpInfo& info(Op op);

/// Whether the operation costs far more than a multiplication.
constexpr bool is_function(Op op) {
  return op >= Op::exp && op < Op::dot;
}

constexpr bool is_comparison(Op op) {
  return op == Op::less || op == Op::less_equal || op == Op::equal;
}

}  // namespace kermack::expr
