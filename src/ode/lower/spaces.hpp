// The arrays that the solver's generated functions read and write.
#pragma once

#include <cstddef>
#include <cstdint>

namespace kermack::ode {

/// Each space before `clock_space` is followed by a partner, `changes(space)`. The partner holds
/// its tangents in a forward pass, one input in each vector lane, and its adjoints in a reverse
/// pass.
enum Space : std::uint32_t {
  input_space = 0,
  /// Holds the *held* values, which are constant between jumps.
  held_space = 2,
  /// Holds the values that the held ones take in the different phases between knots.
  table_space = 4,
  /// Holds the states, then the shift in the time of the current jump.
  state_space = 6,
  /// Holds the states' derivatives, then the integrands.
  derivative_space = 8,
  /// This and the next space hold the states and the derivatives at the end of a step.
  next_state_space = 10,
  next_derivative_space = 12,
  /// Holds the coefficients of each channel's polynomial over a step, by power and then by channel.
  dense_space = 14,
  /// Holds the entries of the Jacobian, or of a linear system.
  matrix_space = 16,
  /// Holds the time, then the step size.
  clock_space = 18,
  /// Holds the flags that steer conditions, events and jumps. `Sizes` gives their positions.
  control_space,
  /// Holds, for each state and integral, the magnitude below which its error counts as absolute.
  floor_space,
  /// Holds the largest relative error, the sum of all, then that of each state and integral.
  error_space,
  /// Holds the guards' values and rates, and the events' conditions. `Sizes` gives their positions.
  guard_space,
  /// This space holds a vector, and the next one holds the Jacobian times that vector.
  probe_space,
  probed_space,
  space_count,
};

constexpr std::uint32_t changes(std::uint32_t space) {
  return space + 1;
}

/// The number of coefficients in a channel's polynomial.
constexpr std::size_t dense_terms = 5;

/// A *guard* is a function whose sign decides a condition that must be located by root finding. A
/// *channel* is a state that the results read, or an integrand. The channels come last in the
/// derivative space.
struct Sizes {
  std::size_t inputs = 0;
  std::size_t states = 0;
  std::size_t read_states = 0;
  std::size_t integrands = 0;
  /// This many held values never change during a solve.
  std::size_t fixed = 0;
  /// This many held values change at known times. They follow the fixed ones.
  std::size_t stepwise = 0;
  std::size_t guards = 0;
  std::size_t events = 0;

  [[nodiscard]] std::size_t derivatives() const { return states + integrands; }
  [[nodiscard]] std::size_t channels() const { return read_states + integrands; }
  [[nodiscard]] std::size_t first_channel() const { return states - read_states; }
  [[nodiscard]] std::size_t dense() const { return dense_terms * channels(); }
  [[nodiscard]] std::size_t held() const { return fixed + stepwise; }

  // Places in the control space. Its first entries say whether each guard's condition holds.
  [[nodiscard]] std::size_t slides(std::size_t guard) const { return guards + guard; }
  [[nodiscard]] std::size_t triggers(std::size_t guard) const { return 2 * guards + guard; }
  [[nodiscard]] std::size_t fires(std::size_t event) const { return 3 * guards + event; }
  /// The control at this position is 1 on entering a jump, 0 within it, and -1 on leaving it.
  [[nodiscard]] std::size_t jump_side() const { return fires(events); }
  [[nodiscard]] std::size_t controls() const { return jump_side() + 1; }

  // Places in the guard space. Its first entries are the guards' values.
  [[nodiscard]] std::size_t rate(std::size_t guard) const { return guards + guard; }
  [[nodiscard]] std::size_t condition(std::size_t event) const { return 2 * guards + event; }
  /// The position of the rate that a sliding guard would have with its condition on or off.
  [[nodiscard]] std::size_t rate_if(std::size_t guard, bool on) const {
    return condition(events) + 2 * guard + (on ? 1 : 0);
  }
  [[nodiscard]] std::size_t guard_values() const { return rate_if(guards, false); }
};

}  // namespace kermack::ode
