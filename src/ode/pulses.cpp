#include "ode/pulses.hpp"

#include <algorithm>
#include <cmath>

namespace kermack::ode {
namespace {

/// A step samples the rates densely enough to see whatever lasts an eighth of it.
constexpr double visible_share = 1.0 / 8;
/// As a share of the whole span, the shortest time that a survey resolves.
constexpr double finest_share = 1e-11;

}  // namespace

Pulses::Pulses(Workspace& workspace)
    : work_(workspace),
      span_(workspace.lowered.end - workspace.lowered.start),
      ahead_(workspace.system.signals().of_time),
      behind_(workspace.system.signals().of_states),
      secants_(behind_.empty() ? 0 : workspace.sizes.states) {
  constexpr std::size_t usual_stops = 256;
  if (ahead_.empty() && behind_.empty()) return;
  stops_.reserve(usual_stops);
  found_.reserve(usual_stops);
}

void Pulses::restart(bool located) {
  stops_.clear();
  reach_ = located ? work_.system.strategy().longest_step : HUGE_VAL;
}

double Pulses::look_ahead(double limit) {
  const double now = work_.time;
  const double least = finest_share * span_;
  while (!stops_.empty() && stops_.back() <= now) stops_.pop_back();
  if (!stops_.empty()) return stops_.back();

  work_[clock_space][0] = now;
  for (Signal& signal : ahead_) signal.function.bind(work_.arrays);
  found_.clear();
  const double wanted = std::min(limit - now, reach_);
  reach_ *= 2;
  const double length = length_of_stair(wanted);
  survey(ahead_, length, visible_share * std::min(length, work_.system.strategy().longest_step));
  // A stair's jump lies between the stop at its end and the one just after that.
  if (length < wanted) found_.push_back(length);
  const double end = now + (length < wanted ? length + 2 * least : length);
  stops_.push_back(end > limit - least || end <= now ? limit : end);
  std::sort(found_.begin(), found_.end(), std::greater());
  for (const double elapsed : found_) {
    if (elapsed > least && now + elapsed > now && now + elapsed < stops_.back() - least)
      stops_.push_back(now + elapsed);
  }
  return stops_.back();
}

std::optional<double> Pulses::look_back() {
  const double size = work_.next_time - work_.time;
  if (size < 1e3 * finest_share * span_) return std::nullopt;
  for (std::size_t i = 0; i < secants_.size(); ++i)
    secants_[i] = (work_[next_state_space][i] - work_[state_space][i]) / size;
  expr::Arrays arrays = work_.arrays;
  arrays[derivative_space] = secants_.data();
  arrays[clock_space][0] = work_.time;
  for (Signal& signal : behind_) signal.function.bind(arrays);
  found_.clear();
  survey(behind_, size, visible_share * size);
  if (found_.empty()) return std::nullopt;
  return work_.time + *std::min_element(found_.begin(), found_.end());
}

/// How long every `floor` keeps its value, up to `length`.
double Pulses::length_of_stair(double length) {
  const double least = finest_share * span_;
  for (Signal& signal : ahead_) {
    if (signal.kind != Signal::Kind::stairs || !(signal.function.over(0, length).width() > 0))
      continue;
    double level = 0;
    while (length - level > least) {
      const double middle = 0.5 * (level + length);
      (signal.function.over(level, middle).width() > 0 ? length : level) = middle;
    }
    length = level;
  }
  return length;
}

void Pulses::survey(std::vector<Signal>& signals, double length, double brief) {
  length_ = length;
  brief_ = brief;
  // A search that needs more evaluations than this would find more stops than the solve has steps.
  looks_left_ = 64 * std::min<std::size_t>(work_.system.settings().max_steps, 1U << 24U);
  for (Signal& signal : signals) {
    if (signal.kind == Signal::Kind::stairs) continue;
    if (signal.kind == Signal::Kind::peak) {
      find_peak(signal.function);
      continue;
    }
    const expr::Interval range = signal.function.over(0, length);
    const bool mild = signal.kind == Signal::Kind::exponential && range.lower > 0 &&
                      range.upper < 8 * range.lower;
    const bool varies = range.width() > 1e-12 * std::abs(range.upper) && range.width() < HUGE_VAL;
    if (mild || !varies) continue;
    find_edges(signal.function, range, 0, length / 2);
    find_edges(signal.function, range, length / 2, length);
  }
}

/// One stop would do to make the pulse seen. But the estimate of the error of a step that is far
/// too long can be small by chance, so further stops keep the steps near the pulse short.
void Pulses::add_stops(double centre, double width) {
  for (const double distance : {0, -3, 3, -9, 9}) {
    const double stop = centre + distance * width;
    const auto is_near = [&](double other) { return std::abs(other - stop) < width; };
    const std::span<const double> recent =
        std::span(found_).last(std::min<std::size_t>(found_.size(), 10));
    if (distance == 0 ||
        (stop > width && stop < length_ - width && std::ranges::none_of(recent, is_near))) {
      found_.push_back(stop);
    }
  }
}

/// An edge is where the function passes the middle of its range. Bisection narrows it down to a
/// stretch in which the function is near neither extreme.
void Pulses::find_edges(expr::Enclosure& function, expr::Interval range, double from, double to) {
  if (looks_left_ == 0) return;
  --looks_left_;
  const expr::Interval bounds = function.over(from, to);
  if (!bounds.contains(range.lower + 0.5 * range.width())) return;
  const double width = to - from;
  const double middle = from + 0.5 * width;
  if (bounds.width() > 0.4 * range.width() && width > finest_share * span_) {
    find_edges(function, range, from, middle);
    find_edges(function, range, middle, to);
  } else if (width < brief_ && middle > 2 * width && middle < length_ - 2 * width) {
    // A step begins and ends at the survey's own ends, so an edge beside them needs no stop.
    add_stops(middle, width);
  }
}

/// Takes the highest of a few samples, and closes in on it until its neighbours are nearly as high.
void Pulses::find_peak(expr::Enclosure& logarithm) {
  constexpr int samples = 8;
  constexpr double resolved_fall = 2;
  double best = 0;
  double highest = -HUGE_VAL;
  const auto sample = [&](double time) {
    if (time < 0 || time > length_) return highest;
    const double value = logarithm.at(time);
    if (value > highest) std::tie(best, highest) = std::pair(time, value);
    return std::isnan(value) ? -HUGE_VAL : value;
  };
  double spacing = length_ / samples;
  for (int i = 0; i <= samples; ++i) sample(i * spacing);
  if (!std::isfinite(highest)) return;
  while (spacing > finest_share * span_) {
    spacing /= 2;
    const double centre = best;
    const double before = sample(centre - spacing);
    const double after = sample(centre + spacing);
    if (highest - std::min(before, after) < resolved_fall) break;
  }
  if (spacing < 2 * brief_ && best > 0 && best < length_) add_stops(best, spacing / 2);
}

}  // namespace kermack::ode
