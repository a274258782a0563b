// The magnitudes below which errors are counted absolutely, and how they move during a solve.
#pragma once

#include <cmath>
#include <vector>

#include "ode/workspace.hpp"

namespace kermack::ode {

/// The lowest floor leaves enough room above underflow for a rate, and for the error of a step.
constexpr double deepest_floor = 1e-290;

/// Whether a state changes on a time scale tens of thousands of times shorter than the solve. No
/// epidemic does, and following such a decay to its end would cost a stiff solver all its
/// advantage.
inline bool is_plunging(const Workspace& work, std::size_t state) {
  return std::abs(work[derivative_space][state]) * (work.lowered.end - work.lowered.start) >
         3e4 * std::abs(work[state_space][state]);
}

/// The size of the Jacobian's largest eigenvalue at the current state, by power iteration.
double fastest_rate(Workspace& work);

/// Maintains the floor space. An epidemic can return from any depth, and when it does depends on
/// how deep it was, so errors are relative almost down to underflow. There are two exceptions, in
/// which a relative error cannot be met. A *young* state is being filled from almost nothing,
/// faster than anything in the system can grow, so the inflow soon dwarfs its early errors. A
/// *stalled* state is lost in rounding noise or at a kink. Both lose their floor again when they
/// grow past it.
class Floors {
 public:
  /// With `implicit` steps, a falling state keeps a relative error only if it can grow back, and
  /// not while `is_plunging` holds.
  Floors(Workspace& work, bool implicit);

  /// Call this at the start and after each jump.
  void restart(bool at_start);
  /// Call this before each step, with the size of the previous one. Returns the longest step that
  /// is safe.
  double review(double size) {
    if (++reviews_ >= first_scan && reviews_ % reviews_between_scans == 0) scan(size);
    return rising_.empty() ? HUGE_VAL : review_rising(size);
  }
  /// Call this after an explicit step was rejected for the error of `culprit`, a state or an
  /// integrand. It may overwrite the next state and derivative. Returns true if the same step
  /// deserves another try.
  bool after_rejection(std::size_t culprit, double size, int in_a_row);
  /// Call this after an implicit step that had to be shortened. `error` is the absolute error of
  /// `culprit` in the shortened step.
  void after_shortening(std::size_t culprit, double size, double error);
  /// As a last resort, counts every small state as stalled. Returns false if that changes nothing.
  bool relent();

 private:
  enum class Status : std::uint8_t { young, deep, stalled };
  /// Scans begin after this many steps, because no trough is reached in fewer.
  static constexpr std::size_t first_scan = 32;
  static constexpr std::size_t reviews_between_scans = 8;

  void scan(double size);
  double review_rising(double size);
  void raise(std::size_t i, Status status, double floor);
  [[nodiscard]] double magnitude(std::size_t i, double size) const;
  /// Returns an estimate by `fastest_rate` that is at most `age` steps old.
  double rate(std::size_t age);
  bool is_driven(std::size_t state, std::size_t age);
  bool is_crawling(std::size_t state, double size, std::size_t age);
  [[nodiscard]] bool is_let_go(std::size_t state) const;
  void strike(std::size_t state, double size);
  bool allow_for_rounding(std::size_t i, double size, double error);

  Workspace& work_;
  bool implicit_;
  /// Whether the user gave an absolute tolerance, in which case the floors never move.
  bool fixed_;
  double span_;
  double crawl_;
  std::vector<Status> status_;
  std::vector<int> strikes_;
  /// This says whether each state has ever grown past `Workspace::floor`.
  std::vector<bool> has_grown_;
  /// This is `System::can_return()` for implicit steps, and is empty otherwise.
  std::vector<bool> can_return_;
  /// These states and integrals will lose their floor when they grow past it.
  std::vector<std::size_t> rising_;
  std::size_t reviews_ = 0;
  std::size_t rejections_ = 0;
  /// This is the value of `reviews_` when `rate_` was estimated, or 0 if there is no estimate.
  std::size_t rate_review_ = 0;
  double rate_ = 0;
};

}  // namespace kermack::ode
