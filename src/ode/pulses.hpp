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

  /// At the start and after each jump. After a `located` one, another may follow at any time.
  void restart(bool located);
  /// The time that the next step must not pass, which is `limit` at the latest. That is the next
  /// knot, or the end.
  double next_stop(double limit) { return ahead_.empty() ? limit : look_ahead(limit); }
  /// A stop within the step just taken, if that carried a state across a pulse.
  std::optional<double> missed_stop() { return behind_.empty() ? std::nullopt : look_back(); }

 private:
  double look_ahead(double limit);
  std::optional<double> look_back();
  /// Times are counted from the current one in all of these, and so are the stops that they add.
  void survey(std::vector<Signal>& signals, double length, double brief);
  double length_of_stair(double length);
  void find_edges(expr::Enclosure& function, expr::Interval range, double from, double to);
  void add_stops(double centre, double width);
  void find_peak(expr::Enclosure& logarithm);

  Workspace& work_;
  double span_;
  std::vector<Signal> ahead_;
  std::vector<Signal> behind_;
  std::vector<double> secants_;  // each state's mean rate over the step just taken
  std::vector<double> stops_;    // descending; the first is where the last survey ended
  double reach_ = 0;             // the most that the next survey covers

  // The survey at hand.
  std::vector<double> found_;
  double length_ = 0;
  double brief_ = 0;  // what changes within less time than this needs a stop
  std::size_t looks_left_ = 0;
};

}  // namespace kermack::ode
