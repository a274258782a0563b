#include "ode/solver.hpp"

#include <algorithm>
#include <cmath>

#include "ode/instant.hpp"
#include "ode/jumps.hpp"
#include "ode/path.hpp"
#include "ode/pulses.hpp"
#include "ode/underflow.hpp"

namespace kermack::ode {

class Solver::Driver {
 public:
  Driver(const System& system, bool gradient)
      : work(system, gradient),
        gradient_(gradient && work.sizes.inputs > 0),
        stages_(work, gradient),
        readout_(work.lowered),
        tape_(work, stages_, readout_, gradient),
        guards_(work),
        jumps_(work, guards_, readout_, tape_),
        pulses_(work),
        underflow_(work),
        spare_results_(gradient_ && work.sizes.inputs > system.strategy().lanes ? readout_.results()
                                                                                : 0) {}

  bool solve(const double* inputs, double* results) {
    const Method method = work.system.settings().method;
    const bool has_states = work.sizes.states > 0;
    integrator = method == Method::bdf && has_states ? Integrator::bdf : Integrator::runge_kutta;
    work.most_bdf_steps = work.system.settings().max_steps;
    if (integrate(inputs, results, 0)) return true;
    const Fault fault = work.failure.fault;
    if (method != Method::automatic || fault == Fault::not_finite || fault == Fault::chattering)
      return false;
    const Failure explicit_failure = work.failure;
    // Stiffness that appears late in the solve mostly comes from a proposal far from the posterior,
    // which is not worth seconds of work.
    if (gradient_ && !work.near_start()) work.most_bdf_steps /= 4 * work.blocks * work.blocks;
    integrator = work.system.strategy().linear ? Integrator::exponential
                 : has_states                  ? Integrator::bdf
                                               : integrator;
    if (integrate(inputs, results, 0)) return true;
    // The explicit solver can name the state at fault.
    if (fault != Fault::none) work.failure = explicit_failure;
    return false;
  }

  /// With forward sensitivities, inputs that did not fit in the first solve's lanes need further
  /// solves.
  bool pull_back(const double* adjoints, double* by_input) {
    if (!gradient_) return true;
    tape_.pull_back(adjoints, by_input, 0);
    const std::size_t lanes = work.lanes();
    for (std::size_t block = 1; lanes > 0 && block * lanes < work.sizes.inputs; ++block) {
      if (!integrate(work[input_space], spare_results_.data(), block)) return false;
      tape_.pull_back(adjoints, by_input, block);
    }
    return true;
  }

  Workspace work;
  Integrator integrator = Integrator::runge_kutta;
  Path path;

 private:
  void begin_path() {
    if (!work.system.settings().keep_path) return;
    const std::vector<std::uint32_t>& states = work.lowered.original_states;
    path.states.assign(states.begin() + work.sizes.first_channel(), states.end());
    path.fixed_steps = work.lowered.fixed_steps.has_value();
    path.steps.clear();
    path.coefficients.clear();
  }

  /// Adds the step whose dense output is at hand.
  void extend_path(const Path::Step& step) {
    static_assert(Path::terms == dense_terms);
    if (!work.system.settings().keep_path) return;
    path.steps.push_back(step);
    const double* dense = work[dense_space];
    for (std::size_t state = 0; state < work.sizes.read_states; ++state) {
      for (std::size_t power = 0; power < dense_terms; ++power) {
        path.coefficients.push_back(dense[power * work.sizes.channels() + state]);
      }
    }
  }

  Stepper& stepper() {
    std::unique_ptr<Stepper>& made = steppers_[static_cast<std::size_t>(integrator)];
    if (made) return *made;
    if (work.lowered.fixed_steps) return *(made = make_fixed_steps(work, stages_));
    const bool may_give_up =
        work.system.settings().method == Method::automatic && work.sizes.states > 0;
    made = integrator == Integrator::runge_kutta ? make_runge_kutta(work, stages_, may_give_up)
           : integrator == Integrator::bdf       ? make_bdf(work)
                                                 : make_exponential(work);
    return *made;
  }

  bool integrate(const double* inputs, double* results, std::size_t block) {
    const Form gradient = !gradient_                              ? Form::value
                          : integrator == Integrator::runge_kutta ? work.system.strategy().gradient
                                                                  : Form::tangent;
    work.form = gradient == Form::tangent ? Form::tangent : Form::value;
    work.begin(inputs, block);
    readout_.begin(results);
    begin_path();
    tape_.begin(gradient);
    if (!work.require_finite(state_space, work.sizes.states) || !jumps_.begin() ||
        !march(stepper()))
      return false;
    read_final_state();
    return true;
  }

  /// Takes one step, and retakes it shorter if it crossed a pulse.
  bool step(Stepper& method, double limit) {
    if (!method.advance(pulses_.next_stop(limit))) return false;
    while (const std::optional<double> stop = pulses_.missed_stop()) {
      method.discard();
      if (!method.advance(*stop)) return false;
    }
    return true;
  }

  bool avoid_underflow(Stepper& method) {
    const std::span<const double> factors = underflow_.rescaling();
    if (factors.empty()) return true;
    tape_.scale(factors);
    return jumps_.pass(std::nullopt, false) && method.restart(false);
  }

  bool march(Stepper& method) {
    const Lowered& system = work.lowered;
    const double longest = work.system.strategy().longest_step;
    work.longest_step = longest;
    pulses_.restart(false);
    underflow_.begin();
    const bool follows_troughs = !work.system.settings().atol && !system.fixed_steps &&
                                 integrator != Integrator::exponential;
    if (system.end > system.start && !method.restart(true)) return false;
    while (work.time < system.end) {
      const bool knot_ahead = work.phase < system.knots.size();
      const double limit = knot_ahead ? system.knots[work.phase] : system.end;
      if (!step(method, limit)) return false;
      std::optional<std::size_t> trigger;
      if (work.sizes.guards > 0) {
        work.longest_step = std::min(longest, 1.3 * work.longest_step);
        trigger = guards_.locate(method);
      }
      // A reading in the same instant as a located jump waits for the state after it.
      const double instant = trigger ? located_width(work.next_time, system.start, system.end) : 0;
      tape_.record(Tape::Move::step,
                   readout_.read_step(work.time, work.next_time, instant, work[dense_space]));
      extend_path({work.time, work.next_time, trigger || (knot_ahead && work.next_time == limit)});
      work.swap_ends();
      work.time = work.next_time;
      const bool at_knot = knot_ahead && work.time == limit;
      if (trigger || at_knot) {
        pulses_.restart(trigger.has_value());
        if (!jumps_.pass(trigger, at_knot) || !method.restart(false)) return false;
      }
      if (follows_troughs && work.time < system.end && !avoid_underflow(method)) return false;
    }
    return true;
  }

  void read_final_state() {
    const Sizes& sizes = work.sizes;
    for (std::uint32_t partner = 0; partner < (work.lanes() > 0 ? 2 : 1); ++partner) {
      const std::size_t each = partner == 0 ? 1 : work.lanes();
      std::fill_n(work[dense_space + partner], sizes.dense() * each, 0.0);
      std::copy_n(work[state_space + partner] + sizes.first_channel() * each,
                  sizes.read_states * each, work[dense_space + partner]);
    }
    extend_path({work.time, work.time, false});
    const double noise =
        work.lowered.fixed_steps ? 0 : 1e3 * work.floor * work.system.settings().rtol;
    tape_.record(Tape::Move::hold, readout_.finish(work[dense_space], noise));
  }

  bool gradient_;
  Stages stages_;
  Readout readout_;
  Tape tape_;
  Guards guards_;
  Jumps jumps_;
  Pulses pulses_;
  Underflow underflow_;
  std::array<std::unique_ptr<Stepper>, 3> steppers_;
  std::vector<double> spare_results_;
};

Solver::Solver(std::shared_ptr<const System> system, bool gradient)
    : system_(std::move(system)),
      gradient_(gradient),
      driver_(std::make_unique<Driver>(*system_, gradient)) {
  system_->prepare(gradient);
}

Solver::Solver(const Solver& other) : Solver(other.system_, other.gradient_) {}

Solver::~Solver() = default;

bool Solver::call(std::uint32_t /*routine*/, const double* inputs, double* results) {
  return driver_->solve(inputs, results);
}

bool Solver::pullback(std::uint32_t /*routine*/, const double* adjoints, double* by_input) {
  return driver_->pull_back(adjoints, by_input);
}

const Failure& Solver::failure() const {
  return driver_->work.failure;
}

std::size_t Solver::steps() const {
  return driver_->work.steps;
}

Integrator Solver::integrator() const {
  return driver_->integrator;
}

const Path& Solver::path() const {
  return driver_->path;
}

}  // namespace kermack::ode
