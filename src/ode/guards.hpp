// Locating the first guard that changes sign during a step. A guard is a function whose sign
// decides a condition in the equations; see lower/spaces.hpp.
#pragma once

#include <optional>
#include <vector>

#include "ode/step/stepper.hpp"

namespace kermack::ode {

/// Conditions are held constant throughout a step, so that the step sees a smooth system. A step
/// that turns out to pass a change is cut back to end on it.
class Guards {
 public:
  explicit Guards(Workspace& workspace);

  void begin();
  /// Computes the guards, and the events' conditions, at the current state and derivative.
  void evaluate();
  /// If a guard changes during the step just taken, shortens the step to end at the first change
  /// and returns that guard.
  std::optional<std::size_t> locate(Stepper& stepper);

  /// Whether the last evaluation calls for the guard's condition to flip, or for its sliding to
  /// end.
  [[nodiscard]] bool has_changed(std::size_t guard) const;
  /// Whether the guard reaches its root so soon that the two times cannot be told apart.
  [[nodiscard]] bool is_about_to_change(std::size_t guard) const;
  [[nodiscard]] bool slides(std::size_t guard) const;
  /// Sets each condition from its guard's sign alone, as is needed at the start. Returns true if
  /// any condition changed.
  bool take_signs();
  void flip(std::size_t guard);
  /// Returns false if the guard cannot slide because a guard entangled with it already does.
  bool start_sliding(std::size_t guard);
  void stop_sliding(std::size_t guard);

 private:
  /// A guard's value and rate, signed so that the value is positive until its condition changes.
  struct Margin {
    double value;
    /// The rate is 0 where it is not known.
    double rate;
  };
  [[nodiscard]] Margin margin(std::size_t guard, const double* values) const;
  void end_step_at(Stepper& stepper, double time);
  void evaluate_end();
  [[nodiscard]] std::optional<double> doubtful_time(std::size_t guard);
  void find_root(Stepper& stepper, std::size_t guard);

  Workspace& work_;
  /// Roots are located to within this much time.
  double resolution_;
  /// This is a copy of the guard space at the start of the step.
  std::vector<double> at_start_;
  /// Each guard's value when it stopped sliding serves as its zero from then on.
  std::vector<double> zero_;
  /// Within this distance of its zero, a guard's condition follows its direction and not its sign.
  std::vector<double> slack_;
};

}  // namespace kermack::ode
