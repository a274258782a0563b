// A number with one derivative, so that one implementation of a series gives both its value and its
// derivative.
#pragma once

#include <cmath>
#include <type_traits>

namespace kermack::math::dual {

struct Dual {
  double value = 0;
  double derivative = 0;

  Dual(double number = 0, double rate = 0)  // NOLINT: converts like a number
      : value(number), derivative(rate) {}
};

// clang-format off
inline Dual operator-(Dual a) { return {-a.value, -a.derivative}; }
inline Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.derivative + b.derivative}; }
inline Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.derivative - b.derivative}; }
inline Dual operator*(double a, Dual b) { return {a * b.value, a * b.derivative}; }
inline Dual operator*(Dual a, Dual b) { return {a.value * b.value, a.derivative * b.value + a.value * b.derivative}; }
inline Dual log(Dual a) { return {std::log(a.value), a.derivative / a.value}; }
inline Dual log1p(Dual a) { return {std::log1p(a.value), a.derivative / (1 + a.value)}; }
inline Dual sqrt(Dual a) { return {std::sqrt(a.value), 0.5 * a.derivative / std::sqrt(a.value)}; }
inline double value_of(Dual a) { return a.value; }
inline double value_of(double a) { return a; }
inline double derivative_of(Dual a) { return a.derivative; }
inline double derivative_of(double) { return 0; }
// clang-format on
using std::log;
using std::log1p;
using std::sqrt;

inline Dual operator/(Dual a, Dual b) {
  const double inverse = 1 / b.value;
  const double quotient = a.value * inverse;
  return {quotient, (a.derivative - quotient * b.derivative) * inverse};
}

/// Returns `value` as a double or a Dual. `derivative()` is called only for a Dual.
template <class N, class Derivative>
N with_derivative(double value, const Derivative& derivative) {
  if constexpr (std::is_same_v<N, Dual>) {
    return {value, derivative()};
  } else {
    return value;
  }
}

/// log(1 - exp(a)), for a < 0.
template <class N>
N log_complement(N a) {
  const double x = value_of(a);
  return with_derivative<N>(x > -0.7 ? log(-std::expm1(x)) : log1p(-std::exp(x)),
                            [&] { return -derivative_of(a) / std::expm1(-x); });
}

/// Whether adding `term` to `total` changes neither its value nor its derivative.
template <class N>
bool negligible(N term, N total) {
  return std::abs(value_of(term)) <= 1e-16 * std::abs(value_of(total)) &&
         std::abs(derivative_of(term)) <= 1e-14 * std::abs(derivative_of(total)) + 1e-300;
}

/// b0 + a1 / (b1 + a2 / (b2 + ...)) by Steed's method, where `terms(k)` is the pair (ak, bk). NaN
/// if it does not converge.
template <class N, class Terms>
N continued_fraction(N b0, const Terms& terms) {
  const auto first = terms(1.0);
  N d = 1.0 / first.second;
  N step = first.first * d;
  N total = b0 + step;
  for (int k = 2; k < 10'000'000 && !std::isnan(value_of(total)); ++k) {
    if (negligible(step, total)) return total;
    const auto next = terms(static_cast<double>(k));
    const N product = next.first * d;
    d = 1.0 / (next.second + product);
    step = -(product * d) * step;
    total = total + step;
  }
  return with_derivative<N>(NAN, [] { return NAN; });
}

}  // namespace kermack::math::dual
