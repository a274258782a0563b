// Making steps end inside brief pulses, so that the control of the error sees them.
#pragma once

#include <optional>
#include <vector>

#include "ode/lower/signals.hpp"
#include "ode/workspace.hpp"

namespace kermack::ode {

/// A step that lies across a pulse may sample only the calm on both sides, and be accepted. This
/// finds *stops*: times on the flanks of each pulse that is much shorter than a step may be. They
/// are found anew in each solve, since parameters can move a pulse and change its width.
class Pulses {
 public:
  explicit Pulses(Workspace& workspace);

  /// Call this at the start and after each jump. `located` says that the jump was found by root
  /// finding, in which case another may follow at any time and the search looks less far ahead.
  void restart(bool located);
  /// Returns the time that the next step must not pass. It is at most `limit`, which is the next
  /// knot or the end of the solve.
  double next_stop(double limit) { return ahead_.empty() ? limit : look_ahead(limit); }
  /// If the step just taken carried a state across a pulse, returns a stop within that step.
  std::optional<double> missed_stop() { return behind_.empty() ? std::nullopt : look_back(); }

 private:
  double look_ahead(double limit);
  std::optional<double> look_back();
  /// In these functions, all times are measured from the current time, and so are the stops added.
  void survey(std::vector<Signal>& signals, double length, double brief);
  double length_of_stair(double length);
  void find_edges(expr::Enclosure& function, expr::Interval range, double from, double to);
  void add_stops(double centre, double width);
  void find_peak(expr::Enclosure& logarithm);

  Workspace& work_;
  double span_;
  std::vector<Signal> ahead_;
  std::vector<Signal> behind_;
  /// This holds each state's mean rate over the step just taken.
  std::vector<double> secants_;
  /// The stops are in descending order, and the first is where the last survey ended.
  std::vector<double> stops_;
  /// The next survey covers at most this much time.
  double reach_ = 0;

  // These describe the survey in progress.
  std::vector<double> found_;
  double length_ = 0;
  /// A change that takes less time than this needs a stop.
  double brief_ = 0;
  std::size_t looks_left_ = 0;
};

}  // namespace kermack::ode
