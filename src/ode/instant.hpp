// When two times are the same but for rounding.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace kermack::ode {

/// Returns the distance from `time` within which times count as the same instant, in a solve of
/// length `span`. It is wide enough for 3 * 0.1 against 0.3, for sums of thousands of such steps,
/// and for differences of decimal years.
inline double instant_width(double time, double span) {
  return 1e-11 * std::abs(time) + 1e-14 * span;
}

/// How closely a root is located in time, in a solve from `start` to `end`.
inline double root_resolution(double start, double end) {
  return 1e-13 * (std::abs(start) + std::abs(end));
}

/// The width of the instant of a jump whose time had to be located.
inline double located_width(double time, double start, double end) {
  return instant_width(time, end - start) + 2 * root_resolution(start, end);
}

/// Rewrites expressions that are evaluated at single times so that rounding in the time does not
/// change them. A comparison or `floor` that depends on `time` alone then treats two values as
/// equal if they meet within the instant. So at t = 0.3, `t >= 3 * 0.1` holds and `floor(t / 0.1)`
/// is 3.
std::vector<expr::Id> at_instant(expr::Graph& graph, std::span<const expr::Id> roots, expr::Id time,
                                 double span);

}  // namespace kermack::ode
