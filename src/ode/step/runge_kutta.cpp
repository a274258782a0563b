// Step-size control for the explicit pair, and the test for stiffness.
#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "ode/step/floors.hpp"
#include "ode/step/stages.hpp"
#include "ode/step/stepper.hpp"

namespace kermack::ode {
namespace {

/// Approximates x^(-1/5) to within 4% from the bits of x. The next step cannot begin without it, so
/// it must be quick.
double inverse_fifth_root(double x) {
  constexpr auto bits_of_one = std::bit_cast<std::uint64_t>(1.0);
  constexpr std::uint64_t centring = std::uint64_t{1} << 48U;
  return std::bit_cast<double>(bits_of_one + bits_of_one / 5 - centring -
                               std::bit_cast<std::uint64_t>(x) / 5);
}

class RungeKutta final : public Stepper {
 public:
  RungeKutta(Workspace& work, Stages& stages, bool may_give_up)
      : work_(work),
        stages_(stages),
        floors_(work, false),
        settings_(work.system.settings()),
        per_rtol_(1 / settings_.rtol),
        first_step_scale_(std::pow(settings_.rtol, 0.2)),
        span_(work.lowered.end - work.lowered.start),
        may_give_up_(may_give_up) {}

  bool restart(bool at_start) override {
    just_restarted_ = true;
    // A jump disturbs the system, so the next step is no longer than what suited the previous jump.
    proposal_ = std::min(proposal_, after_jump_);
    floors_.restart(at_start);
    if (!at_start) return true;
    after_jump_ = HUGE_VAL;
    last_size_ = 0;
    next_review_ = first_review;
    quiet_ = {};
    double fastest = 0;
    for (std::size_t i = 0; i < work_.sizes.states; ++i) {
      const double state = std::abs(work_[state_space][i]);
      if (state > work_.floor)
        fastest = std::max(fastest, std::abs(work_[derivative_space][i]) / state);
    }
    proposal_ = std::clamp(2 * first_step_scale_ / fastest, 1e-9 * span_, 0.05 * span_);
    return true;
  }

  bool advance(double limit) override {
    const double longest = std::min(work_.longest_step, floors_.review(last_size_));
    for (int rejections = 0;;) {
      if (++work_.steps > settings_.max_steps) return work_.fail(Fault::too_many_steps, culprit());
      const double wanted = std::min(proposal_, longest);
      shorten(end_of_step(wanted, limit));
      const double size = work_.next_time - work_.time;
      const bool finite = work_[error_space][1] < HUGE_VAL;
      const double error = finite ? work_[error_space][0] * per_rtol_ : HUGE_VAL;
      const double growth =
          std::clamp(safety * inverse_fifth_root(error), 0.2, rejections > 0 ? 1.0 : 10.0);
      proposal_ = size * growth;
      if (error > 1) {
        if (!may_retry(size, finite, ++rejections)) return false;
        continue;
      }
      // A step that a jump cut short is no evidence that the longer one would fail.
      if (growth > 1 && size < wanted) proposal_ = std::max(proposal_, wanted);
      if (error < quiet_error && !fits_the_dynamics(size, error)) continue;
      if (just_restarted_ && work_.time > work_.lowered.start) after_jump_ = proposal_;
      just_restarted_ = false;
      last_size_ = size;
      return work_.steps < next_review_ || !should_give_up(size, error);
    }
  }

  void shorten(double end) override {
    work_.next_time = end;
    stages_.step(work_.time, end - work_.time);
  }

 private:
  static constexpr double safety = 0.9;
  static constexpr double quiet_error = 1e-6;
  static constexpr std::size_t first_review = 64;

  /// Steps are evened out towards a stop, so that none is wasted on a sliver.
  [[nodiscard]] double end_of_step(double wanted, double limit) const {
    const double left = limit - work_.time;
    if (left > 6 * wanted) return work_.time + wanted;
    if (left <= 1.05 * wanted) return limit;
    return work_.time + left / static_cast<int>(left / wanted + 0.95);
  }

  [[nodiscard]] std::size_t culprit() const {
    const std::span<const double> errors(work_[error_space] + 2, work_.sizes.derivatives());
    std::size_t worst = 0;
    for (std::size_t i = 0; i < errors.size() && !std::isnan(errors[worst]); ++i) {
      if (!(errors[i] <= errors[worst])) worst = i;
    }
    return worst;
  }

  bool may_retry(double size, bool finite, int rejections) {
    const double resolution =
        8 * std::numeric_limits<double>::epsilon() * std::max(std::abs(work_.time), 1e-6 * span_);
    if (proposal_ < resolution)
      return work_.fail(finite ? Fault::step_too_small : Fault::not_finite, culprit());
    if (finite && floors_.after_rejection(culprit(), size, rejections)) proposal_ = size;
    return true;
  }

  /// At rest the states show no error however long the step, but their sensitivities still move at
  /// the system's own rates, and a step has to follow those.
  bool fits_the_dynamics(double size, double error) {
    constexpr std::size_t steps_between_estimates = 8;
    if (work_.steps >= quiet_.until || size > 2 * quiet_.size ||
        (just_restarted_ && error < 1e-12)) {
      quiet_ = {work_.steps + steps_between_estimates, size, 0.7 / fastest_rate(work_)};
    }
    proposal_ = std::min(proposal_, quiet_.longest);
    return size <= 1.5 * quiet_.longest;
  }

  /// Stiff means that stability, not accuracy, keeps the steps so short that very many remain.
  /// Stiffness that sets in later often passes again, so it first gets a share of those steps.
  bool should_give_up(double size, double error) {
    next_review_ *= 2;
    const Strategy& strategy = work_.system.strategy();
    const double worth = strategy.linear ? strategy.steps_worth_switching
                                         : std::min(strategy.steps_worth_switching * work_.blocks,
                                                    0.5 * static_cast<double>(settings_.max_steps));
    if (!may_give_up_ || work_.lowered.end - work_.time < worth * size) return false;
    if (strategy.linear) return true;
    if (!work_.near_start() && static_cast<double>(work_.steps) < worth / 4) return false;
    return size * fastest_rate(work_) > (error < quiet_error ? 0.5 : 1);
  }

  Workspace& work_;
  Stages& stages_;
  Floors floors_;
  const Settings& settings_;
  double per_rtol_;
  double first_step_scale_;
  double span_;
  bool may_give_up_;
  bool just_restarted_ = true;
  double proposal_ = 0;
  double last_size_ = 0;
  double after_jump_ = HUGE_VAL;
  std::size_t next_review_ = first_review;
  struct {
    std::size_t until = 0;
    double size = 0;
    double longest = 0;
  } quiet_;
};

}  // namespace

std::unique_ptr<Stepper> make_runge_kutta(Workspace& workspace, Stages& stages, bool may_give_up) {
  return std::make_unique<RungeKutta>(workspace, stages, may_give_up);
}

}  // namespace kermack::ode
