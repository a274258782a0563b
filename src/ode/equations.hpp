// An initial value problem, and what is to be read from its solution.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "expr/graph.hpp"
#include "ode/settings.hpp"

namespace kermack::ode {

/// An event fires when its condition turns true, or if the condition holds at the start. It fires
/// at most once in one instant.
struct Event {
  expr::Id condition;
  /// Each change is the number of a state and its new value.
  std::vector<std::pair<std::uint32_t, expr::Id>> changes;
};

/// Steps of one size, with no control of the error and no location of jumps.
struct FixedSteps {
  FixedMethod method = FixedMethod::euler;
  double size = 1;
  /// Each update is a state and an expression. At the end of each step, the state takes the value
  /// that the expression had at the step's start.
  std::vector<std::pair<std::uint32_t, expr::Id>> updates;

  /// Returns the time at which step number `step` begins. A size such as 0.1 gives the times as
  /// they are written in decimals, with no accumulated rounding.
  [[nodiscard]] double time_of(double start, double step) const {
    const double per_unit = std::round(1 / size);
    return std::abs(per_unit * size - 1) < 1e-14 ? (start * per_unit + step) / per_unit
                                                 : start + step * size;
  }
};

/// The expressions are nodes of the caller's graph. Their parts that read neither time nor a state
/// are computed outside the solve, and become its inputs.
struct Equations {
  std::uint32_t time_space;
  std::uint32_t state_space;
  double start = 0;
  std::vector<expr::Id> initial;
  std::vector<expr::Id> derivatives;
  /// Events that fire together apply in this order.
  std::vector<Event> events;

  /// The first results are each of `read_states` at each of `times`, after any event at that time.
  std::vector<std::uint32_t> read_states;
  std::vector<double> times;
  /// The remaining results are the integral of each integrand from each edge to the next.
  std::vector<expr::Id> integrands;
  /// The edges, like `times`, must be distinct and ascending, with none before the start.
  std::vector<double> edges;

  /// A system with fixed steps must have no events.
  std::optional<FixedSteps> fixed_steps;

  [[nodiscard]] std::size_t intervals() const { return edges.empty() ? 0 : edges.size() - 1; }
  [[nodiscard]] std::size_t state_result(std::size_t read_state, std::size_t time) const {
    return read_state * times.size() + time;
  }
  [[nodiscard]] std::size_t integral_result(std::size_t integrand, std::size_t interval) const {
    return read_states.size() * times.size() + integrand * intervals() + interval;
  }
  [[nodiscard]] std::size_t results() const { return integral_result(integrands.size(), 0); }
};

}  // namespace kermack::ode
