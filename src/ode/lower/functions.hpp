// The functions that the solver runs, as expressions.
#pragma once

#include <vector>

#include "expr/function.hpp"
#include "ode/lower/lowered.hpp"

namespace kermack::ode {

enum class Function : std::uint8_t {
  /// Computes the initial states, the fixed values and the table from the inputs.
  prepare,
  /// Computes the right-hand side.
  derivative,
  /// Takes one whole Runge-Kutta step, with its dense output and error estimate.
  step,
  /// Computes one stage of a jump: the next states, and what the integrals gain.
  jump,
  /// Fills the guard space.
  guards,
  /// Multiplies a vector by the Jacobian.
  probe,
  /// Computes the Jacobian's entries, in the order of `jacobian_pattern`.
  jacobian,
  /// For a linear system, computes each derivative's coefficient of each state, then its constant.
  linear,
  count,
};

enum class Form : std::uint8_t {
  value,
  /// The function computes its values, and their tangents with one input in each vector lane.
  tangent,
  /// The function reads its outputs' adjoints, and overwrites its inputs' adjoints.
  adjoint,
  count,
};

/// Builds the expressions of one function. With `sliding`, the function honours the flags in the
/// control space that mark guards as sliding; see sliding.hpp.
std::vector<expr::Output> build(Lowered& system, Function function, Form form, bool sliding);

/// Returns the (column, row) of each entry of the Jacobian that is on the diagonal or can be other
/// than zero, in ascending order.
std::vector<std::pair<std::uint32_t, std::uint32_t>> jacobian_pattern(Lowered& system,
                                                                      bool sliding);

/// Returns the rate at which each guard changes in time, given the states' `derivatives`.
std::vector<expr::Id> guard_rates(Lowered& system, std::span<const expr::Id> derivatives);

}  // namespace kermack::ode
