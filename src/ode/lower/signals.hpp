// The parts of a right-hand side that can make a pulse too brief for a step to notice.
#pragma once

#include <vector>

#include "expr/interval.hpp"
#include "ode/lower/lowered.hpp"

namespace kermack::ode {

/// A part of the right-hand side, as a function of the time elapsed since the current time, which
/// is in the clock space. Over that time each state is taken to move along a straight line, at the
/// rate given in the derivative space.
struct Signal {
  enum class Kind : std::uint8_t {
    /// The function reads time once, so its interval bounds are exact. Bell curves and logistic
    /// curves are of this kind, and the search looks for where they rise and fall.
    edges,
    /// The function is an exponential, and is searched like `edges`. It is skipped where its range
    /// is narrow, because it is then nearly linear in its argument.
    exponential,
    /// The function is the logarithm of a product such as t^a exp(-b t). The search looks for its
    /// maximum.
    peak,
    /// The function is a `floor` whose jumps depend on parameters, so that they are not knots.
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

/// A lone monotone curve gives no signal, because any step that crosses it sees both of its levels.
Signals find_signals(const Lowered& system);

}  // namespace kermack::ode
