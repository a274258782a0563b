// Steps of one size.
#include "ode/step/stages.hpp"
#include "ode/step/stepper.hpp"

namespace kermack::ode {
namespace {

class EvenStepper final : public Stepper {
 public:
  EvenStepper(Workspace& work, Stages& stages)
      : work_(work), stages_(stages), steps_(work.lowered.fixed_steps.value()) {}

  bool restart(bool /*at_start*/) override { return true; }

  bool advance(double limit) override {
    const double end = steps_.time_of(work_.lowered.start, static_cast<double>(++work_.steps));
    shorten(std::min(end, limit));
    return work_.require_finite(next_state_space, work_.sizes.states);
  }

  void shorten(double end) override {
    work_.next_time = end;
    stages_.step(work_.time, end - work_.time);
  }

 private:
  Workspace& work_;
  Stages& stages_;
  const FixedSteps& steps_;
};

}  // namespace

std::unique_ptr<Stepper> make_fixed_steps(Workspace& workspace, Stages& stages) {
  return std::make_unique<EvenStepper>(workspace, stages);
}

}  // namespace kermack::ode
