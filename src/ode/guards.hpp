// Watching the guards during steps, and locating the first one that changes sign.
#pragma once

#include <optional>
#include <vector>

#include "ode/step/stepper.hpp"

namespace kermack::ode {

/// Conditions stay as they are throughout a step, so that the step sees a smooth system; a step
/// that turns out to pass a change is cut back to end on it.
class Guards {
 public:
  explicit Guards(Workspace& workspace);

  void begin();
  /// Computes the guards, and the events' conditions, at the current state and slope.
  void evaluate();
  /// Shortens the step at hand to end at the first change, if there is one, and names its guard.
  std::optional<std::size_t> locate(Stepper& stepper);

  /// Whether the guard's condition, or its sliding, no longer fits the last evaluation.
  [[nodiscard]] bool has_changed(std::size_t guard) const;
  /// Whether the guard reaches its root so soon that the two times cannot be told apart.
  [[nodiscard]] bool is_about_to_change(std::size_t guard) const;
  [[nodiscard]] bool slides(std::size_t guard) const;
  /// Sets each condition from its guard's sign alone, as at the start. False if all were right.
  bool take_signs();
  void flip(std::size_t guard);
  /// False if that cannot be done beside the guards that already slide.
  bool start_sliding(std::size_t guard);
  void stop_sliding(std::size_t guard);

 private:
  /// A guard seen from the side that it is on: positive until it changes.
  struct Margin {
    double value;
    double rate;  ///< 0 where it is not known
  };
  [[nodiscard]] Margin margin(std::size_t guard, const double* values) const;
  void end_step_at(Stepper& stepper, double time);
  void evaluate_end();
  [[nodiscard]] std::optional<double> doubtful_time(std::size_t guard);
  void find_root(Stepper& stepper, std::size_t guard);

  Workspace& work_;
  double resolution_;             // in time
  std::vector<double> at_start_;  // the guard space at the start of the step
  std::vector<double> zero_;      // where each guard was when it stopped sliding
  std::vector<double> slack_;     // within this of its zero, a guard's direction decides
};

}  // namespace kermack::ode
