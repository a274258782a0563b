// The parts of a right-hand side that can make a pulse too brief for a step to notice.
#pragma once

#include <vector>

#include "expr/interval.hpp"
#include "ode/lower/lowered.hpp"

namespace kermack::ode {

/// A function of the time that has passed since the current one, which is in the clock space. Over
/// that time each state moves along a straight line, at the rate in the slope space.
struct Signal {
  enum class Kind : std::uint8_t {
    /// It reads time once, so its bounds are exact. A bell curve and a logistic curve are of this
    /// kind, and what matters is where they rise and fall.
    edges,
    /// As `edges`, for an exponential. Over a narrow range that is nearly its own argument.
    exponential,
    /// The logarithm of a product such as t^a exp(-b t). What matters is where it is highest.
    peak,
    /// A `floor` whose jumps depend on parameters, and so are no knots.
    stairs,
  };
  Kind kind;
  expr::Enclosure function;
};

struct Signals {
  /// These read only time, and states whose rates are constant between jumps, such as clocks. So
  /// they are known in advance.
  std::vector<Signal> of_time;
  /// These read one other state, and so are known only over a step that has been taken.
  std::vector<Signal> of_states;
};

/// Empty for a lone monotone curve, since any step that crosses it sees its two levels.
Signals find_signals(const Lowered& system);

}  // namespace kermack::ode
