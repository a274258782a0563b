// A whole solution, kept so that it can be read at any time after the solve.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace kermack::ode {

/// The steps of a solve, each with a quartic polynomial for every state that the results read.
struct Path {
  /// The number of coefficients in one polynomial.
  static constexpr std::size_t terms = 5;

  struct Step {
    double from;
    double to;
    /// Whether states or rates may change discontinuously at `to`.
    bool ends_in_jump;
  };

  /// The caller's number for each state that is kept.
  std::vector<std::uint32_t> states;
  /// The last step has no length, and holds the final state.
  std::vector<Step> steps;
  /// These are ordered by step, then by state, then by power.
  std::vector<double> coefficients;
  bool fixed_steps = false;

  /// The value of `states[place]` when the share `theta` of a step has passed.
  [[nodiscard]] double value(std::size_t step, std::size_t place, double theta) const {
    const double* c = &coefficients[(step * states.size() + place) * terms];
    return c[0] + theta * (c[1] + theta * (c[2] + theta * (c[3] + theta * c[4])));
  }
};

}  // namespace kermack::ode
