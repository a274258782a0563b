// The quantity is held by a quadratic penalty, called a spring, and not by a constraint. The
// penalised optimum is the highest point with its own value of the quantity, and so lies exactly on
// the profile.
#include "infer/optimize/profile.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace kermack::infer {
namespace {

/// The target less half the squared distance of the quantity from `anchor`, in units of `slack`.
class Sprung final : public Target {
 public:
  Sprung(Target& target, const Measure& measure, const Mode& mode)
      : target_(target), measure_(measure) {
    // A point away from the mode is tested too, since the quantity may be stationary at the mode.
    std::vector<double> aside = mode.inner;
    for (std::size_t k = 0; k < mode.axes.size(); ++k) {
      add_scaled(aside, 0.1 / std::sqrt(k + 1.0), mode.axes[k]);
    }
    for (std::size_t i = 0; i < aside.size(); ++i) {
      if (derivative(mode.inner, i) != 0 || derivative(aside, i) != 0) read_.push_back(i);
    }
  }

  [[nodiscard]] std::size_t dimension() const override { return target_.dimension(); }

  double log_density(std::span<const double> x, std::span<double> gradient) override {
    const double value = checked_log_density(target_, x, gradient);
    if (!std::isfinite(value)) return value;
    const double stretch = (measure_(x) - anchor) / slack;
    for (const std::size_t i : read_) gradient[i] -= stretch / slack * derivative(x, i);
    return value - 0.5 * stretch * stretch;
  }

  /// How much the quantity changes over the length of the axes.
  [[nodiscard]] double scale(std::span<const double> x, const Axes& axes) const {
    std::vector<double> gradient(x.size());
    for (const std::size_t i : read_) gradient[i] = derivative(x, i);
    double sum = 0;
    for (const std::vector<double>& axis : axes) sum = std::hypot(sum, dot(axis, gradient));
    return sum;
  }

  double anchor = 0;
  double slack = 1;

 private:
  [[nodiscard]] double derivative(std::span<const double> x, std::size_t i) const {
    const double step = 1e-6 * std::max(1.0, std::abs(x[i]));
    std::vector<double> moved(x.begin(), x.end());
    moved[i] = x[i] + step;
    const double above = measure_(moved);
    moved[i] = x[i] - step;
    return (above - measure_(moved)) / (2 * step);
  }

  Target& target_;
  const Measure& measure_;
  /// These are the coordinates that the quantity depends on.
  std::vector<std::size_t> read_;
};

struct Station {
  std::vector<double> x;
  double value;
  double drop;
  /// This is the derivative of the drop with respect to the value.
  double derivative;

  /// This transform of the drop is close to linear in the value.
  [[nodiscard]] double root() const { return std::sqrt(2 * std::max(drop, 0.0)); }
};

class Profiler {
 public:
  Profiler(Target& target, const Mode& mode, const Measure& measure)
      : mode_(mode), measure_(measure), sprung_(target, measure, mode), axes_(mode.axes) {
    for (const std::size_t i : mode.edges) {
      axes_.emplace_back(mode.x.size())[i] = 1;
    }
    for (const std::vector<double>& point : mode.ridge_points) {
      add_scaled(axes_.emplace_back(point), -1, mode.x);
    }
    scale_ = sprung_.scale(mode.inner, axes_);
  }

  Profile run() && {
    Station centre{mode_.x, measure_(mode_.x), 0, 0};
    if (!(scale_ > 0 && std::isfinite(scale_))) return {};
    stations_.push_back(centre);
    // On a bound all derivatives vanish, so the profile begins a little way inside.
    if (const double inner = measure_(mode_.inner); inner != centre.value) {
      centre = settle(centre, inner, 0, 0.2 * scale_).value_or(centre);
    }
    Profile made{trace(centre, -1), trace(centre, 1)};
    std::sort(stations_.begin(), stations_.end(),
              [](const Station& a, const Station& b) { return a.value < b.value; });
    for (const Station& station : stations_) {
      const bool far = std::abs(station.value - centre.value) > 30 * scale_;
      if (far && (station.value < centre.value ? made.lower : made.upper).open) continue;
      made.values.push_back(station.value);
      made.drops.push_back(station.drop);
    }
    return made;
  }

 private:
  static inline const double cutoff_root = std::sqrt(2 * profile_cutoff);

  /// Finds a point of the profile near the value `aim`, given an estimate of the drop's derivative
  /// there.
  std::optional<Station> settle(const Station& from, double aim, double derivative, double slack) {
    sprung_.anchor = aim + derivative * slack * slack;
    sprung_.slack = slack;
    std::vector<double> start = from.x;
    for (const std::size_t i : mode_.edges) {
      const double outwards = mode_.x[i] - mode_.inner[i];
      if ((start[i] - mode_.inner[i]) * outwards > 0) start[i] = mode_.inner[i];
    }
    Optimum end = Slice(sprung_, start, axes_).climb(1e-6);
    if (end.status == Optimum::Status::rejected_start) return std::nullopt;
    const double value = measure_(end.x);
    const double stretch = (sprung_.anchor - value) / slack;
    const double drop = mode_.log_density - end.log_density - 0.5 * stretch * stretch;
    return stations_.emplace_back(Station{std::move(end.x), value, drop, stretch / slack});
  }

  /// Steps outwards until a little past the cutoff.
  Profile::End trace(Station here, double side) {
    constexpr int most_steps = 40;
    constexpr double root_step = 0.4;
    std::optional<double> crossing;
    double step = root_step * scale_;
    for (int count = 0; count < most_steps; ++count) {
      std::optional<Station> next =
          settle(here, here.value + side * step, here.derivative, step / 2);
      if (!next) return {crossing.value_or(NAN)};
      if (!crossing && next->drop >= profile_cutoff) crossing = locate(here, *next);
      const double progress = side * (next->value - here.value);
      if (next->root() > cutoff_root + root_step || progress < 1e-3 * step) {
        return {crossing.value_or(next->value), !crossing};
      }
      const double rise = std::max(next->root() - here.root(), 1e-9);
      step = progress * std::clamp(root_step / rise, 0.5, 2.5);
      here = std::move(*next);
    }
    const bool runaway = std::abs(here.value - measure_(mode_.inner)) > 1e3 * scale_;
    return {crossing.value_or(runaway ? side * HUGE_VAL : NAN), !crossing && runaway};
  }

  /// Regula falsi on the signed root.
  double locate(Station inside, Station outside) {
    constexpr int most_rounds = 12;
    for (int round = 0;; ++round) {
      const double width = outside.value - inside.value;
      const double rise = outside.root() - inside.root();
      const double aim = inside.value + width * (cutoff_root - inside.root()) / rise;
      const double miss = std::min(outside.root() - cutoff_root, cutoff_root - inside.root());
      if (miss < 2e-3 || round == most_rounds) return aim;
      const double slack = std::abs(width) / std::max(4.0, 2 * rise);
      std::optional<Station> middle = settle(inside, aim, cutoff_root * rise / width, slack);
      if (!middle) return aim;
      (middle->drop < profile_cutoff ? inside : outside) = std::move(*middle);
    }
  }

  const Mode& mode_;
  const Measure& measure_;
  Sprung sprung_;
  Axes axes_;
  double scale_;
  std::vector<Station> stations_;
};

}  // namespace

Profile profile(Target& target, const Mode& mode, const Measure& measure) {
  return Profiler(target, mode, measure).run();
}

}  // namespace kermack::infer
