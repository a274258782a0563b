// The arithmetic of one Runge-Kutta step, forwards and backwards.
#pragma once

#include "ode/step/tableau.hpp"
#include "ode/workspace.hpp"

namespace kermack::ode {

/// A small system's step is one generated function. A large one's is put together here from its
/// right-hand side and sums over whole arrays.
class Stages {
 public:
  Stages(Workspace& workspace, bool derivatives);

  /// Fills the next state and derivative, the dense output and the errors. It also fills their
  /// tangents if the workspace's form asks for them.
  void step(double time, double size) {
    work_[clock_space][0] = time;
    work_[clock_space][1] = size;
    whole_ ? work_.run(Function::step) : step_by_parts(time, size);
  }

  /// Returns the states at the stages of the last step, which `pull_back` would otherwise have to
  /// recompute. The span is empty if the whole step is one generated function.
  [[nodiscard]] std::span<const double> states() const { return states_; }

  /// Computes the adjoints of the state and derivative from those of the next state, the next
  /// derivative and the dense output. It adds the held values' adjoints to `held`. `saved` is null,
  /// or a copy of `states()` from that step.
  void pull_back(double time, double size, std::span<double> held, double* saved);

 private:
  using Pointers = std::array<double*, tableau::stages>;
  void step_by_parts(double time, double size);
  void run_stages(double time, double size, std::size_t count, std::size_t width);
  void write_dense(std::uint32_t partner, const Pointers& derivatives, double size,
                   std::size_t width);
  void pull_back_by_parts(double time, double size, std::span<double> held, double* saved);
  void gather_derivative_adjoint(std::size_t stage, double size, double* adjoint);

  Workspace& work_;
  bool whole_;
  std::vector<jit::Aligned> storage_;
  /// This is the distance in `states_` from one stage to the next.
  std::size_t stride_;
  /// This holds the states of stage 1 and later stages.
  jit::Aligned states_;
  Pointers derivatives_{};
  Pointers state_changes_{};
  Pointers derivative_changes_{};
};

}  // namespace kermack::ode
