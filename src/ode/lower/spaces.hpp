// The arrays that the solver's generated functions read and write.
#pragma once

#include <cstddef>
#include <cstdint>

namespace kermack::ode {

/// Each of the first spaces is followed by a partner, `changes(space)`, which holds its tangents
/// (in lanes) going forwards and its adjoints going backwards.
enum Space : std::uint32_t {
  input_space = 0,
  held_space = 2,         ///< values that stay the same between jumps
  table_space = 4,        ///< the values that held ones take in the different phases
  state_space = 6,        ///< the states, then the shift in the time of the jump at hand
  derivative_space = 8,   ///< their derivatives, then the integrands
  next_state_space = 10,  ///< the same two at the end of a step
  next_derivative_space = 12,
  dense_space = 14,   ///< each channel's polynomial over a step: by power, then by channel
  matrix_space = 16,  ///< the entries of the Jacobian, or of a linear system
  clock_space = 18,   ///< the time, and the step size
  control_space,      ///< see `Sizes`
  floor_space,        ///< for each slope: the magnitude below which its error is absolute
  error_space,        ///< the largest relative error, their sum, then each slope's own
  guard_space,        ///< see `Sizes`
  probe_space,        ///< a vector, and the Jacobian times it
  probed_space,
  space_count,
};

constexpr std::uint32_t changes(std::uint32_t space) {
  return space + 1;
}

/// Coefficients in a channel's polynomial.
constexpr std::size_t dense_terms = 5;

/// A *guard* is a function whose sign decides a condition that must be located by root finding.
/// A *channel* is a state that is read, or an integrand; they are the last of the slopes.
struct Sizes {
  std::size_t inputs = 0;
  std::size_t states = 0;
  std::size_t read_states = 0;
  std::size_t integrands = 0;
  std::size_t fixed = 0;     ///< held values that never change...
  std::size_t stepwise = 0;  ///< ...and those that change at known times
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
  /// 1 on entering a jump, 0 within it, and -1 on leaving it.
  [[nodiscard]] std::size_t jump_side() const { return fires(events); }
  [[nodiscard]] std::size_t controls() const { return jump_side() + 1; }

  // Places in the guard space. Its first entries are the guards' values.
  [[nodiscard]] std::size_t rate(std::size_t guard) const { return guards + guard; }
  [[nodiscard]] std::size_t condition(std::size_t event) const { return 2 * guards + event; }
  /// The rate that a sliding guard would have with its condition off, and on.
  [[nodiscard]] std::size_t rate_if(std::size_t guard, bool on) const {
    return condition(events) + 2 * guard + (on ? 1 : 0);
  }
  [[nodiscard]] std::size_t guard_values() const { return rate_if(guards, false); }
};

}  // namespace kermack::ode
