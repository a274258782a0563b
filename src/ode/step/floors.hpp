// The magnitudes below which errors are counted absolutely, and how they move during a solve.
#pragma once

#include <cmath>
#include <vector>

#include "ode/workspace.hpp"

namespace kermack::ode {

/// This leaves room above underflow for a rate, and for the error of a step.
constexpr double deepest_floor = 1e-290;

/// Whether a state changes tens of thousands of times faster than the solve is long. No epidemic
/// does, and following such a decay to its end would cost a stiff solver all its advantage.
inline bool is_plunging(const Workspace& work, std::size_t state) {
  return std::abs(work[derivative_space][state]) * (work.lowered.end - work.lowered.start) >
         3e4 * std::abs(work[state_space][state]);
}

/// The size of the Jacobian's largest eigenvalue at the current state, by power iteration.
double fastest_rate(Workspace& work);

/// Keeps the floor space. An epidemic can return from any depth, and when it does depends on how
/// deep it was, so errors are relative almost down to underflow. There are two exceptions, in which
/// a relative error cannot be met. A *young* state is being filled from next to nothing, faster
/// than anything in the system can grow, so its early errors are swamped. A *stalled* one is lost
/// in rounding noise or at a kink. Both lose their floor again when they grow past it.
class Floors {
 public:
  /// With `implicit` steps, only states that can grow back are followed down, and not while they
  /// are plunging.
  Floors(Workspace& work, bool implicit);

  /// At the start and after each jump.
  void restart(bool at_start);
  /// Before each step; `size` is that of the last. Returns the longest step that is safe.
  double review(double size) {
    if (++reviews_ >= first_scan && reviews_ % reviews_between_scans == 0) scan(size);
    return rising_.empty() ? HUGE_VAL : review_rising(size);
  }
  /// After an explicit step that failed for the error of `culprit`, which may be an integrand. May
  /// overwrite the next state and slope. Returns true if the same step deserves another try.
  bool after_rejection(std::size_t culprit, double size, int in_a_row);
  /// The same after an implicit step that had to be shortened, and then had this absolute `error`.
  void after_shortening(std::size_t culprit, double size, double error);
  /// As a last resort, counts every small state as stalled. Returns false if that changes nothing.
  bool relent();

 private:
  enum class Status : std::uint8_t { young, deep, stalled };
  static constexpr std::size_t first_scan = 32;  // no trough is reached in fewer steps
  static constexpr std::size_t reviews_between_scans = 8;

  void scan(double size);
  double review_rising(double size);
  void raise(std::size_t i, Status status, double floor);
  [[nodiscard]] double magnitude(std::size_t i, double size) const;
  /// `fastest_rate`, as it was at most `age` steps ago.
  double rate(std::size_t age);
  bool is_driven(std::size_t state, std::size_t age);
  bool is_crawling(std::size_t state, double size, std::size_t age);
  [[nodiscard]] bool is_let_go(std::size_t state) const;
  void strike(std::size_t state, double size);
  bool allow_for_rounding(std::size_t i, double size, double error);

  Workspace& work_;
  bool implicit_;
  bool fixed_;  // by the user
  double span_;
  double crawl_;
  std::vector<Status> status_;
  std::vector<int> strikes_;
  std::vector<bool> has_grown_;      // past the solve's own floor
  std::vector<bool> can_return_;     // for implicit steps
  std::vector<std::size_t> rising_;  // those that will lose their floor when they pass it
  std::size_t reviews_ = 0;
  std::size_t rejections_ = 0;
  std::size_t rate_review_ = 0;  // when `rate_` was estimated, or 0
  double rate_ = 0;
};

}  // namespace kermack::ode
