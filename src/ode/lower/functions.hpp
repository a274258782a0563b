// The functions that the solver runs, as expressions.
#pragma once

#include <vector>

#include "expr/function.hpp"
#include "ode/lower/lowered.hpp"

namespace kermack::ode {

enum class Function : std::uint8_t {
  prepare,     ///< inputs to initial states, fixed values and the table
  derivative,  ///< the right-hand side
  step,        ///< one whole Runge-Kutta step, with its dense output and error
  jump,        ///< one stage of a jump: states to next states, and to what the integrals gain
  guards,      ///< the guard space
  probe,       ///< the Jacobian times a vector
  jacobian,    ///< its entries, in the order of `jacobian_pattern`
  linear,      ///< of a linear system: each slope's coefficient of each state, then its constant
  count,
};

enum class Form : std::uint8_t {
  value,
  tangent,  ///< the values, and their tangents in lanes
  adjoint,  ///< from the outputs' adjoints to the inputs', which are overwritten
  count,
};

/// With `sliding`, guards may be flagged as sliding in the control space; see sliding.hpp.
std::vector<expr::Output> build(Lowered& system, Function function, Form form, bool sliding);

/// (column, row) of each entry that can be other than zero, and of the diagonal; ascending.
std::vector<std::pair<std::uint32_t, std::uint32_t>> jacobian_pattern(Lowered& system,
                                                                      bool sliding);

/// How fast each guard changes when the states change by `slopes`.
std::vector<expr::Id> guard_rates(Lowered& system, std::span<const expr::Id> derivatives);

}  // namespace kermack::ode
