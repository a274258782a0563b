#include "expr/partial.hpp"

#include <cmath>
#include <numbers>
#include <stdexcept>
#include <string>

#include "expr/value.hpp"
#include "math/number.hpp"

namespace kermack::expr {
namespace {

struct Derivative {
  Value factor;
  Value condition = 1;
};

Value log_gamma_density(Value shape, Value x) {
  return (shape - 1) * log(x) - x - lgamma(shape);
}

/// `y` is the value of the operation on `a`, `b` and `c`.
Derivative derivative_of_cdf(Op op, std::size_t place, Value y, Value a, Value b, Value c) {
  if (op == Op::log_normal_cdf) {
    return {exp(-0.5 * a * a - y - 0.5 * std::log(2 * std::numbers::pi)), abs(a) < HUGE_VAL};
  }
  if (op == Op::log_beta_inc) {
    if (place < 2)
      return {apply(place == 0 ? Op::log_beta_inc_by_a : Op::log_beta_inc_by_b, a, b, c)};
    // Three log gammas would cancel where one shape is huge.
    const Value few = min(a, b);
    const Value many = max(a, b);
    const Value log_beta = lgamma(few) - few * log(many) - math::log_rising_ratio(many, few);
    return {exp((a - 1) * log(c) + (b - 1) * log1p(-c) - log_beta - y), both(c > 0, c < 1)};
  }
  const bool lower = op == Op::log_gamma_p;
  if (place == 0) return {apply(lower ? Op::log_gamma_p_by_shape : Op::log_gamma_q_by_shape, a, b)};
  return {(lower ? 1 : -1) * exp(log_gamma_density(a, b) - y), both(b > 0, b < HUGE_VAL)};
}

Derivative derivative(Op op, std::size_t place, Value y, Value a, Value b, Value c) {
  const bool first = place == 0;
  switch (op) {
    case Op::add:
      return {1};
    case Op::subtract:
      return {first ? 1 : -1};
    case Op::multiply:
      return {first ? b : a};
    case Op::divide:
      return {first ? 1 / b : -(y * (1 / b))};
    case Op::negate:
      return {-1};
    case Op::abs:
      return {select(a < 0, -1, 1)};
    case Op::min:
      return {1, first ? a < b : negation(a < b)};
    case Op::max:
      return {1, first ? a > b : negation(a > b)};
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::floor:
    case Op::frozen:
      return {0};
    case Op::select:
      return {first ? 0 : 1, place == 1 ? a : negation(a)};
    // An empty compartment under a root or a power must not turn every derivative into NaN.
    case Op::sqrt:
      return {0.5 / y, negation(equal(a, 0))};
    case Op::pow:
      if (first) return {b * pow(a, b - 1), negation(both(b < 1, equal(a, 0)))};
      return {y * log(a), negation(equal(a, 0))};
    case Op::exp:
      return {y};
    case Op::log:
      return {1 / a};
    case Op::log1p:
      return {1 / (1 + a)};
    case Op::expm1:
      return {exp(a)};
    case Op::sin:
      return {cos(a)};
    case Op::cos:
      return {-sin(a)};
    case Op::tanh:
      return {1 - y * y};
    case Op::atan:
      return {1 / (1 + a * a)};
    case Op::lgamma:
      return {apply(Op::digamma, a)};
    case Op::stirling_remainder:
      return {apply(Op::stirling_remainder_derivative, a)};
    case Op::log_normal_cdf:
    case Op::log_gamma_p:
    case Op::log_gamma_q:
    case Op::log_beta_inc:
      return derivative_of_cdf(op, place, y, a, b, c);
    default:
      throw std::logic_error("no derivative of " + std::string(info(op).name));
  }
}

}  // namespace

Partial partial(Graph& graph, Id node, std::size_t place) {
  const std::size_t count = graph.operands(node).size();
  if (graph.op(node) == Op::dot) return {graph.operand(node, (place + count / 2) % count)};
  const auto operand = [&](std::size_t i) {
    return Value(graph, i < count ? graph.operand(node, i) : Graph::zero);
  };
  const Derivative found =
      derivative(graph.op(node), place, {graph, node}, operand(0), operand(1), operand(2));
  return {found.factor.id(graph), found.condition.id(graph)};
}

}  // namespace kermack::expr
