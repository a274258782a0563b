// Expressions written as arithmetic: a node with its graph, and operators on it.
#pragma once

#include <span>

#include "expr/graph.hpp"

namespace kermack::expr {

/// A node of a graph, or a plain number that becomes a constant node when it is combined with a
/// node. The templates of math/ accept it in place of `double`. The graph must outlive it.
class Value {
 public:
  Value(double number = 0) : number_(number) {}  // NOLINT: converts like a number
  Value(Graph& graph, Id id) : graph_(&graph), id_(id) {}

  /// Returns null for a plain number.
  [[nodiscard]] Graph* graph() const { return graph_; }
  [[nodiscard]] Id id(Graph& graph) const {
    return graph_ != nullptr ? id_ : graph.constant(number_);
  }
  /// Returns the value of a plain number or a constant node, and nothing otherwise.
  [[nodiscard]] std::optional<double> constant() const;

 private:
  Graph* graph_ = nullptr;
  Id id_ = 0;
  double number_ = 0;
};

Value apply(Op op, Value a, Value b = {}, Value c = {});
/// Returns the sum of the terms. Constant and common factors are drawn out, so that a long sum
/// compiles to a loop.
Value sum(std::span<const Value> terms);
/// Returns `values[i]`, where `i` is the number of `knots` that are at most `x`. The knots must
/// ascend, and there must be one more value than there are knots.
Value step_function(Value x, std::span<const double> knots, std::span<const Value> values);

// clang-format off
inline Value operator+(Value a, Value b) { return apply(Op::add, a, b); }
inline Value operator-(Value a, Value b) { return apply(Op::subtract, a, b); }
inline Value operator*(Value a, Value b) { return apply(Op::multiply, a, b); }
inline Value operator/(Value a, Value b) { return apply(Op::divide, a, b); }
inline Value operator-(Value a) { return apply(Op::negate, a); }
inline Value operator<(Value a, Value b) { return apply(Op::less, a, b); }
inline Value operator<=(Value a, Value b) { return apply(Op::less_equal, a, b); }
inline Value operator>(Value a, Value b) { return b < a; }
inline Value operator>=(Value a, Value b) { return b <= a; }
inline Value equal(Value a, Value b) { return apply(Op::equal, a, b); }
inline Value select(Value condition, Value a, Value b) { return apply(Op::select, condition, a, b); }
inline Value negation(Value a) { return select(a, 0, 1); }
inline Value both(Value a, Value b) { return select(a, select(b, 1, 0), 0); }
inline Value either(Value a, Value b) { return select(a, 1, select(b, 1, 0)); }
inline Value frozen(Value a) { return apply(Op::frozen, a); }
inline Value abs(Value a) { return apply(Op::abs, a); }
inline Value min(Value a, Value b) { return apply(Op::min, a, b); }
inline Value max(Value a, Value b) { return apply(Op::max, a, b); }
inline Value sqrt(Value a) { return apply(Op::sqrt, a); }
inline Value exp(Value a) { return apply(Op::exp, a); }
inline Value log(Value a) { return apply(Op::log, a); }
inline Value log1p(Value a) { return apply(Op::log1p, a); }
inline Value expm1(Value a) { return apply(Op::expm1, a); }
inline Value pow(Value a, Value b) { return apply(Op::pow, a, b); }
inline Value sin(Value a) { return apply(Op::sin, a); }
inline Value cos(Value a) { return apply(Op::cos, a); }
inline Value tanh(Value a) { return apply(Op::tanh, a); }
inline Value atan(Value a) { return apply(Op::atan, a); }
inline Value floor(Value a) { return apply(Op::floor, a); }
inline Value lgamma(Value a) { return apply(Op::lgamma, a); }
inline Value stirling_remainder(Value a) { return apply(Op::stirling_remainder, a); }
inline Value log_normal_cdf(Value a) { return apply(Op::log_normal_cdf, a); }
inline Value log_gamma_p(Value shape, Value x) { return apply(Op::log_gamma_p, shape, x); }
inline Value log_gamma_q(Value shape, Value x) { return apply(Op::log_gamma_q, shape, x); }
inline Value log_beta_inc(Value a, Value b, Value x) { return apply(Op::log_beta_inc, a, b, x); }
// clang-format on

/// Both stay finite, with finite derivatives, however large the argument.
Value inv_logit(Value x);
Value log_inv_logit(Value x);
inline Value logit(Value p) {
  return log(p) - log1p(-p);
}

}  // namespace kermack::expr
