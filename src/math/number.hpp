// The functions that the densities are written in. The densities are templates over a number type
// T, which is either double, with the functions below, or a node of an expression graph, whose
// functions are found by argument-dependent lookup. A density must therefore never branch on a T,
// nor rely on NaN * 0 being NaN, because a graph folds that to 0.
#pragma once

#include <cmath>
#include <limits>

#include "math/family.hpp"
#include "math/special.hpp"

namespace kermack::math {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

using std::abs;
using std::atan;
using std::exp;
using std::expm1;
using std::floor;
using std::log;
using std::log1p;
using std::sqrt;

// clang-format off
inline double select(bool condition, double a, double b) { return condition ? a : b; }
inline bool equal(double a, double b) { return a == b; }
inline bool both(bool a, bool b) { return a && b; }
inline bool either(bool a, bool b) { return a || b; }
inline bool negation(bool a) { return !a; }
inline double min(double a, double b) { return a < b ? a : b; }
inline double max(double a, double b) { return a > b ? a : b; }
// clang-format on

/// A term of a log density: 0 where the condition holds, else -infinity. It has no derivative.
template <class Condition>
auto log_indicator(Condition condition) {
  return select(condition, 0, -infinity);
}

/// 0 where `x` is in the domain, else -infinity.
template <class T>
T log_indicator(Domain domain, T x) {
  const auto finite = [&] { return log_indicator(x < infinity); };
  switch (domain) {
    case Domain::real:
      return log_indicator(abs(x) < infinity);
    case Domain::positive:
      return select(x > 0, finite(), -infinity);
    case Domain::positive_or_infinite:
      return log_indicator(x > 0);
    case Domain::non_negative:
      return select(x >= 0, finite(), -infinity);
    case Domain::probability:
      return select(x >= 0, log_indicator(x <= 1), -infinity);
    case Domain::count:
      return select(both(x >= 0, equal(floor(x), x)), finite(), -infinity);
  }
  return -infinity;
}

/// count * log_x, which is 0 for a count of 0 even if x is 0.
template <class T>
T count_times(T count, T log_x) {
  return select(equal(count, 0), 0, count * log_x);
}

/// log(x^power), with 0^0 = 1. Unlike `count_times` it keeps its derivative at a power of 0.
template <class T>
T log_power(T log_x, T power) {
  return select(both(equal(power, 0), equal(log_x, -infinity)), 0, power * log_x);
}

/// log(1 - exp(x)) for x <= 0, to a small absolute error.
template <class T>
T log1m_exp(T x) {
  return log(-expm1(x));
}

/// log(Gamma(a + n) / (Gamma(a) a^n)), which tends to 0 as `a` grows, without cancellation.
template <class T>
T log_rising_ratio(T a, T n) {
  return ((a + n) - 0.5) * log1p(n / a) - n + (stirling_remainder(a + n) - stirling_remainder(a));
}

/// Caps an argument that may be infinite at a value so large that the density has reached its
/// limit, up to rounding.
template <class T>
T capped(T x) {
  return min(1e50, x);
}

}  // namespace kermack::math
