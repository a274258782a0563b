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

  /// Fills the next state and slope, the dense output and the errors, in the workspace's form.
  void step(double time, double size) {
    work_[clock_space][0] = time;
    work_[clock_space][1] = size;
    whole_ ? work_.run(Function::step) : step_by_parts(time, size);
  }

  /// The states at the stages of the last step, if `pull_back` would have to compute them again.
  [[nodiscard]] std::span<const double> states() const { return states_; }

  /// From the adjoints of the next state, the next slope and the dense output to those of the state
  /// and slope. Adds the held values' adjoints to `held`. `saved` is null, or that step's `states`.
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
  std::size_t stride_;   // from the states of one stage to the next
  jit::Aligned states_;  // of stages 1 on
  Pointers derivatives_{};
  Pointers state_changes_{};
  Pointers derivative_changes_{};
};

}  // namespace kermack::ode
