#include "ode/jumps.hpp"

#include <algorithm>

namespace kermack::ode {

Jumps::Jumps(Workspace& workspace, Guards& guards, Readout& readout, Tape& tape)
    : work_(workspace),
      guards_(guards),
      readout_(readout),
      tape_(tape),
      held_before_(work_.sizes.events),
      fired_(work_.sizes.events),
      flips_(work_.sizes.guards) {}

void Jumps::run_stage(double side) {
  const Sizes& sizes = work_.sizes;
  work_[control_space][sizes.jump_side()] = side;
  work_[clock_space][0] = work_.next_time = work_.time;
  work_[state_space][sizes.states] = 0;
  work_.run(Function::jump);
  tape_.record(Tape::Move::jump, side != 0 ? readout_.read_jump(work_.time) : Readout::Share{});
  work_.swap_ends();
  std::fill(work_[control_space] + sizes.triggers(0), work_[control_space] + sizes.controls(), 0.0);
  entered_ = side >= 0;
}

void Jumps::look() {
  work_[clock_space][0] = work_.time;
  work_.run(Function::derivative, Form::value);
  guards_.evaluate();
}

bool Jumps::fire_events() {
  const Sizes& sizes = work_.sizes;
  bool any = false;
  for (std::size_t event = 0; event < sizes.events; ++event) {
    const bool holds = work_[guard_space][sizes.condition(event)] != 0;
    if (holds && !held_before_[event] && !fired_[event]) {
      if (!entered_) run_stage(1);
      work_[control_space][sizes.fires(event)] = 1;
      fired_[event] = any = true;
    }
    held_before_[event] = holds;
  }
  if (!any) return false;
  run_stage(0);
  // The events may have moved the state off a threshold; if not, the sliding starts again.
  look();
  for (std::size_t guard = 0; guard < sizes.guards; ++guard) {
    if (guards_.slides(guard)) guards_.stop_sliding(guard);
    flips_[guard] = 0;
  }
  return true;
}

/// An event sees a condition that holds for an instant only, so events come before flips.
/// A guard that is pushed back from both sides starts to slide.
bool Jumps::settle() {
  const Sizes& sizes = work_.sizes;
  std::fill(fired_.begin(), fired_.end(), false);
  std::fill(flips_.begin(), flips_.end(), 0);
  for (std::size_t round = 0; round < 10 + 4 * (sizes.guards + sizes.events); ++round) {
    look();
    if (fire_events()) continue;
    bool any = false;
    for (std::size_t guard = 0; guard < sizes.guards; ++guard) {
      if (!guards_.has_changed(guard)) continue;
      any = true;
      if (guards_.slides(guard)) {
        guards_.stop_sliding(guard);
      } else if (++flips_[guard] < 3) {
        guards_.flip(guard);
      } else if (!guards_.start_sliding(guard)) {
        return work_.fail(Fault::chattering);
      }
    }
    if (!any) return true;
  }
  return work_.fail(Fault::chattering);
}

bool Jumps::begin() {
  std::fill(held_before_.begin(), held_before_.end(), false);
  entered_ = false;
  guards_.begin();
  // A guard may read the conditions of earlier ones.
  for (std::size_t round = 0; round < work_.sizes.guards; ++round) {
    look();
    if (!guards_.take_signs()) break;
  }
  return pass(std::nullopt, false);
}

bool Jumps::pass(std::optional<std::size_t> trigger, bool at_knot) {
  const Sizes& sizes = work_.sizes;
  // Sliding ends smoothly, so the time of that has no term in the gradient.
  if (trigger && !guards_.slides(*trigger)) {
    work_[control_space][sizes.triggers(*trigger)] = 1;
    run_stage(1);
  }
  // All guards that change in this instant flip together, before any event's condition is tested.
  for (std::size_t guard = 0; trigger && guard < sizes.guards; ++guard) {
    if (guards_.has_changed(guard) || guards_.is_about_to_change(guard))
      guards_.slides(guard) ? guards_.stop_sliding(guard) : guards_.flip(guard);
  }
  if (at_knot) work_.load_phase(work_.phase + 1);
  if (sizes.guards + sizes.events > 0 && !settle()) return false;
  if (entered_) run_stage(-1);
  work_[clock_space][0] = work_.next_time = work_.time;
  work_.run(Function::derivative);
  tape_.record(Tape::Move::derivative, {});
  return work_.require_finite(state_space, sizes.states) &&
         work_.require_finite(derivative_space, sizes.derivatives());
}

}  // namespace kermack::ode
