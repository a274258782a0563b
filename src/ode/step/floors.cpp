#include "ode/step/floors.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace kermack::ode {
namespace {

/// An integral feeds nothing back, so it is followed only this far below the solve's own floor.
constexpr double integral_depth = 1e-60;
constexpr int tolerated_rejections = 8;
constexpr std::size_t rejections_between_tests = 4;

/// Uneven numbers between 1 and 2.25, which no structure of a model is likely to cancel.
double uneven(std::size_t i) {
  return 1 + static_cast<double>(i * 7 % 11) / 8;
}

}  // namespace

double fastest_rate(Workspace& work) {
  constexpr int warming = 4;
  constexpr int measured = 2;
  const std::size_t states = work.sizes.states;
  work[clock_space][0] = work.time;
  for (std::size_t i = 0; i < states; ++i) work[probe_space][i] = uneven(i);
  double growth = 1;
  for (int round = 0; round < warming + measured; ++round) {
    work.run(Function::probe, Form::value);
    double norm = 0;
    for (std::size_t i = 0; i < states; ++i) norm = std::max(norm, std::abs(work[probed_space][i]));
    if (!(norm > 0 && norm < HUGE_VAL)) return 0;
    for (std::size_t i = 0; i < states; ++i) work[probe_space][i] = work[probed_space][i] / norm;
    if (round >= warming) growth *= norm;
  }
  return std::sqrt(growth);
}

Floors::Floors(Workspace& work, bool implicit)
    : work_(work),
      implicit_(implicit),
      fixed_(work.system.settings().atol.has_value()),
      span_(work.lowered.end - work.lowered.start),
      crawl_((implicit ? 2e-3 : 0.2) * std::pow(work.system.settings().rtol, 0.2)),
      status_(implicit ? work.sizes.states : work.sizes.derivatives()),
      strikes_(status_.size()),
      has_grown_(status_.size()),
      can_return_(implicit ? work.system.can_return() : std::vector<bool>()) {
  rising_.reserve(status_.size());
}

void Floors::restart(bool at_start) {
  if (at_start) {
    std::fill_n(work_[floor_space], work_.sizes.derivatives(), work_.floor);
    std::fill(status_.begin(), status_.end(), Status::young);
    std::fill(strikes_.begin(), strikes_.end(), 0);
    std::fill(has_grown_.begin(), has_grown_.end(), false);
    rising_.clear();
    reviews_ = rejections_ = 0;
    for (std::size_t i = 0; i < status_.size() && !fixed_; ++i) rising_.push_back(i);
  }
  rate_review_ = 0;
  if (fixed_) return;
  // A state that an inflow starts to fill gets a floor on that inflow's scale, however small.
  for (std::size_t i = 0; i < work_.sizes.states; ++i) {
    const double state = std::abs(work_[state_space][i]);
    if (state >= work_.floor || status_[i] == Status::stalled) continue;
    const double gain = 1e-6 * span_ * std::abs(work_[derivative_space][i]);
    if (state > gain) continue;
    raise(i, Status::young, gain > deepest_floor ? std::min(gain, work_.floor) : work_.floor);
  }
}

void Floors::raise(std::size_t i, Status status, double floor) {
  if (status_[i] == Status::deep && i < work_.sizes.states) rising_.push_back(i);
  status_[i] = status;
  work_[floor_space][i] = floor;
}

double Floors::magnitude(std::size_t i, double size) const {
  return i < work_.sizes.states
             ? std::abs(work_[state_space][i])
             : work_.lowered.integral_slack * size * std::abs(work_[derivative_space][i]);
}

double Floors::rate(std::size_t age) {
  if (rate_review_ == 0 || reviews_ - rate_review_ > age) {
    rate_ = fastest_rate(work_);
    rate_review_ = reviews_;
  }
  return rate_;
}

bool Floors::is_driven(std::size_t state, std::size_t age) {
  constexpr double margin = 4;
  return std::abs(work_[derivative_space][state]) > margin * rate(age) * magnitude(state, 0);
}

bool Floors::is_let_go(std::size_t state) const {
  const bool falls = (work_[state_space][state] > 0) != (work_[derivative_space][state] > 0);
  return implicit_ && falls && (!can_return_[state] || is_plunging(work_, state));
}

/// Whether a step is far shorter than the state's own change, or stability, would call for.
bool Floors::is_crawling(std::size_t state, double size, std::size_t age) {
  return size * std::abs(work_[derivative_space][state]) <= crawl_ * magnitude(state, 0) &&
         (implicit_ || size * rate(age) < crawl_);
}

/// Gives a floor back to states in a trough that have reached zero or are no longer to be followed,
/// and to those that have never grown and that an inflow is now filling.
void Floors::scan(double size) {
  constexpr std::size_t any_age = std::numeric_limits<std::size_t>::max();
  const double* states = work_[state_space];
  for (std::size_t i = 0; i < work_.sizes.states; ++i) {
    if (status_[i] != Status::deep) continue;
    if (std::abs(states[i]) >= work_.floor) {
      has_grown_[i] = true;
      continue;
    }
    if (strikes_[i] > 0 && !is_crawling(i, size, any_age)) strikes_[i] = 0;
    const bool still_young = !has_grown_[i] &&
                             (states[i] > 0) == (work_[derivative_space][i] > 0) &&
                             is_driven(i, any_age) && is_driven(i, 0);
    if (states[i] == 0 || still_young || is_let_go(i)) raise(i, Status::young, work_.floor);
  }
}

double Floors::review_rising(double size) {
  // Most states pass their floors within these first steps, which spares the estimate of the rate.
  constexpr std::size_t first_steps = 3;
  constexpr std::size_t rate_age = 16;
  double longest = HUGE_VAL;
  std::erase_if(rising_, [&](std::size_t i) {
    const bool is_state = i < work_.sizes.states;
    const double now = magnitude(i, size);
    double& floor = work_[floor_space][i];
    if (now <= floor) {
      if (!is_state || now == 0 || status_[i] == Status::stalled || reviews_ <= first_steps)
        return false;
      if (is_let_go(i)) return false;
      if (is_driven(i, rate_age)) {
        // This state's error does not limit the step, so the step is limited here to resolve the
        // growth that may follow.
        longest = 0.5 / rate_;
        // BDF would take such steps at its lowest order, so its floor stays near what the inflow
        // will have added before that growth tells.
        const double added = std::abs(work_[derivative_space][i]) / rate_;
        if (implicit_) floor = std::clamp(30 * added, deepest_floor, work_.floor);
        return false;
      }
    }
    if (!is_state && status_[i] == Status::stalled) return true;
    if (status_[i] == Status::stalled) strikes_[i] = 0;
    status_[i] = Status::deep;
    if (now > work_.floor) has_grown_[i] = true;
    floor = is_state ? deepest_floor : std::max(integral_depth * work_.floor, deepest_floor);
    return true;
  });
  return longest;
}

/// A rate that is a small difference of large states carries their rounding errors, and no step is
/// short enough to remove those. This measures them by moving the states a little.
bool Floors::allow_for_rounding(std::size_t i, double size, double error) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  constexpr double nudge = 1e-10;
  double largest = 0;
  for (std::size_t j = 0; j < work_.sizes.states; ++j) {
    largest = std::max(largest, magnitude(j, 0));
    work_[next_state_space][j] = work_[state_space][j] * (1 + nudge * uneven(j));
  }
  if (error > 1e3 * epsilon * largest) return false;
  work_[clock_space][0] = work_.time;
  work_.swap_ends();
  work_.run(Function::derivative, Form::value);
  work_.swap_ends();
  const double noise = std::abs(work_[next_derivative_space][i] - work_[derivative_space][i]) *
                       (8 * epsilon / nudge);
  if (!(error <= size * noise && noise < HUGE_VAL)) return false;
  const double usual_step = std::max(size, std::min(1 / rate(0), span_));
  raise(i, Status::stalled,
        std::max(work_[floor_space][i], usual_step * noise / work_.system.settings().rtol));
  return true;
}

bool Floors::after_rejection(std::size_t culprit, double size, int in_a_row) {
  constexpr double highest = 1e6;
  if (fixed_) return false;
  const double now = magnitude(culprit, size);
  const double floor = work_[floor_space][culprit];
  const bool is_state = culprit < work_.sizes.states;
  const bool deep = status_[culprit] == Status::deep;
  // An inflow that starts with a kink outgrows a state in a trough however short the step is.
  if (is_state && deep && now < work_.floor &&
      std::abs(work_[next_state_space][culprit]) > 4 * now && size < 1e-7 * span_ &&
      size * rate(0) < 1) {
    raise(culprit, Status::young, work_.floor);
    return true;
  }
  if (++rejections_ % rejections_between_tests == 0 &&
      allow_for_rounding(culprit, size, work_[error_space][2 + culprit] * std::max(now, floor)))
    return false;
  if (now > std::max(floor, work_.floor)) return false;
  if (!deep) {
    if (in_a_row >= tolerated_rejections) {
      raise(culprit, Status::stalled,
            std::max(floor, std::clamp(100 * floor, work_.floor, highest * work_.floor)));
    }
  } else if (is_state ? size < 1e-10 * span_ : ++strikes_[culprit] >= tolerated_rejections) {
    raise(culprit, Status::stalled, work_.floor);
  } else if (is_state) {
    strike(culprit, size);
  }
  return false;
}

void Floors::after_shortening(std::size_t culprit, double size, double error) {
  if (fixed_) return;
  if (++rejections_ % rejections_between_tests != 0 || !allow_for_rounding(culprit, size, error))
    strike(culprit, size);
}

/// Counts a needlessly short step against a state, and marks the state as stalled after many.
/// Passing one kink takes a run of short steps too, but a far shorter run than noise causes.
void Floors::strike(std::size_t state, double size) {
  constexpr int tolerated_strikes = 48;
  if (status_[state] == Status::deep && magnitude(state, 0) < work_.floor &&
      is_crawling(state, size, 4) && ++strikes_[state] >= tolerated_strikes) {
    raise(state, Status::stalled, work_.floor);
  }
}

bool Floors::relent() {
  bool any = false;
  for (std::size_t i = 0; i < work_.sizes.states; ++i) {
    if (magnitude(i, 0) >= work_.floor || work_[floor_space][i] >= work_.floor) continue;
    raise(i, Status::stalled, work_.floor);
    any = true;
  }
  return any;
}

}  // namespace kermack::ode
