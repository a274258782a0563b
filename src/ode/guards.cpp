#include "ode/guards.hpp"

#include <algorithm>
#include <cmath>

#include "ode/instant.hpp"

namespace kermack::ode {

Guards::Guards(Workspace& workspace)
    : work_(workspace),
      resolution_(root_resolution(work_.lowered.start, work_.lowered.end)),
      at_start_(work_.sizes.guard_values()),
      zero_(work_.sizes.guards),
      slack_(work_.sizes.guards) {}

void Guards::begin() {
  std::fill(zero_.begin(), zero_.end(), 0.0);
  std::fill(slack_.begin(), slack_.end(), 0.0);
}

void Guards::evaluate() {
  work_[clock_space][0] = work_.time;
  work_.run(Function::guards, Form::value);
}

void Guards::evaluate_end() {
  work_[clock_space][0] = work_.next_time;
  work_.swap_ends();
  work_.run(Function::guards, Form::value);
  work_.swap_ends();
}

void Guards::end_step_at(Stepper& stepper, double time) {
  stepper.shorten(time);
  evaluate_end();
}

bool Guards::slides(std::size_t guard) const {
  return work_[control_space][work_.sizes.slides(guard)] != 0;
}

Guards::Margin Guards::margin(std::size_t guard, const double* values) const {
  const Sizes& sizes = work_.sizes;
  if (slides(guard)) {
    return {std::min(values[sizes.rate_if(guard, false)], -values[sizes.rate_if(guard, true)]), 0};
  }
  const double side = work_[control_space][guard] != 0 ? 1 : -1;
  return {side * (values[guard] - zero_[guard]), side * values[sizes.rate(guard)]};
}

bool Guards::has_changed(std::size_t guard) const {
  const Margin now = margin(guard, work_[guard_space]);
  if (slides(guard)) return now.value < 0;
  if (std::abs(now.value) > slack_[guard]) return now.value < 0;
  if (now.rate != 0 || slack_[guard] > 0) return now.rate < 0;
  // At rest exactly on the threshold, as after an event: the inequality itself decides.
  return now.value == 0 && work_.lowered.holds_at_zero[guard] != (work_[control_space][guard] != 0);
}

bool Guards::is_about_to_change(std::size_t guard) const {
  const Margin now = margin(guard, work_[guard_space]);
  return !slides(guard) && now.rate < 0 && now.value <= -2 * resolution_ * now.rate;
}

bool Guards::take_signs() {
  bool any = false;
  for (std::size_t guard = 0; guard < work_.sizes.guards; ++guard) {
    const double value = work_[guard_space][guard];
    const double holds = value > 0 || (value == 0 && work_.lowered.holds_at_zero[guard]) ? 1 : 0;
    any = std::exchange(work_[control_space][guard], holds) != holds || any;
  }
  return any;
}

void Guards::flip(std::size_t guard) {
  const Margin now = margin(guard, work_[guard_space]);
  const double near = 4 * resolution_ * std::abs(now.rate);
  if (std::abs(now.value) <= near) slack_[guard] = std::max(slack_[guard], near);
  work_[control_space][guard] = 1 - work_[control_space][guard];
}

bool Guards::start_sliding(std::size_t guard) {
  for (const std::vector<std::uint32_t>& group : work_.system.entangled()) {
    if (std::binary_search(group.begin(), group.end(), guard) &&
        std::any_of(group.begin(), group.end(), [&](std::size_t other) { return slides(other); })) {
      return false;
    }
  }
  work_[control_space][guard] = 0;
  work_[control_space][work_.sizes.slides(guard)] = 1;
  ++work_.sliding;
  return true;
}

void Guards::stop_sliding(std::size_t guard) {
  const Sizes& sizes = work_.sizes;
  const double* values = work_[guard_space];
  const double rate_off = values[sizes.rate_if(guard, false)];
  const double rate_on = values[sizes.rate_if(guard, true)];
  // A small drift during the slide is solver error, so the guard's zero moves with it. A larger one
  // means that an event has moved the state.
  const double drift = std::abs(values[guard] - at_start_[guard]);
  const double in_a_step =
      (std::abs(rate_off) + std::abs(rate_on)) * (work_.lowered.end - work_.lowered.start);
  if (drift <= 1e-3 * work_.system.settings().rtol * in_a_step) zero_[guard] = values[guard];
  work_[control_space][guard] = rate_off + rate_on > 0 ? 1 : 0;
  work_[control_space][sizes.slides(guard)] = 0;
  --work_.sliding;
}

/// A guard can change twice within a step and look the same at its ends. This gives an earlier end
/// if the guard turns round near zero, or moves too fast for the step to tell.
std::optional<double> Guards::doubtful_time(std::size_t guard) {
  const double size = work_.next_time - work_.time;
  const Margin from = margin(guard, at_start_.data());
  const Margin to = margin(guard, work_[guard_space]);
  if (slides(guard) || size < 1e4 * resolution_) return std::nullopt;
  const double surprise = to.value - from.value - 0.5 * size * (from.rate + to.rate);
  const double scale = std::max(std::abs(from.value), std::abs(to.value));
  if (from.value > slack_[guard] && std::abs(surprise) > 0.1 * scale) {
    work_.longest_step = 0.5 * size;
    return work_.time + 0.5 * size;
  }
  if (to.value <= 0 || from.rate >= 0 || to.rate <= 0) return std::nullopt;
  const double turn = from.rate / (from.rate - to.rate);
  const bool near_zero = from.value + turn * size * from.rate < 0;
  if (!near_zero || turn < 0.01 || turn > 0.99) return std::nullopt;
  return work_.time + turn * size;
}

/// Finds the root by Newton's method within a bracket, retaking the whole step at each trial time
/// so that the state there is as accurate as any other. The step ends just past the root.
void Guards::find_root(Stepper& stepper, std::size_t guard) {
  constexpr int most_rounds = 200;
  double before = work_.time;
  double after = work_.next_time;
  double last_time = before;
  double last_value = margin(guard, at_start_.data()).value;
  for (int round = 0; round < most_rounds && after - before > resolution_; ++round) {
    const Margin now = margin(guard, work_[guard_space]);
    const double time = work_.next_time;
    const double rate = now.rate != 0 ? now.rate : (now.value - last_value) / (time - last_time);
    const double distance = -now.value / rate;
    const bool past = has_changed(guard);
    (past ? after : before) = time;
    if (past && rate < 0 && std::abs(distance) <= resolution_) return;
    double next = time + (past ? distance : std::max(distance, 0.5 * resolution_));
    if (!(next > before && next < after) || round % 8 == 7) next = 0.5 * (before + after);
    last_time = time;
    last_value = now.value;
    end_step_at(stepper, next);
  }
  if (work_.next_time != after) end_step_at(stepper, after);
}

std::optional<std::size_t> Guards::locate(Stepper& stepper) {
  constexpr int most_cuts = 12;
  std::copy_n(work_[guard_space], at_start_.size(), at_start_.begin());
  evaluate_end();
  const std::size_t guards = work_.sizes.guards;
  int cuts = 0;
  for (std::size_t guard = 0; guard < guards && cuts < most_cuts;) {
    const std::optional<double> earlier = doubtful_time(guard++);
    if (!earlier) continue;
    end_step_at(stepper, *earlier);
    ++cuts;
    guard = 0;
  }
  // Each root found lies at or before the one found last, so one pass leaves the earliest.
  std::optional<std::size_t> first;
  for (std::size_t guard = 0; guard < guards; ++guard) {
    if (!has_changed(guard)) continue;
    const double end = work_.next_time;
    find_root(stepper, guard);
    if (!first || work_.next_time < end) first = guard;
  }
  return first;
}

}  // namespace kermack::ode
