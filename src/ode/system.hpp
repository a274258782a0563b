// Equations made ready to solve: analysed once, and compiled as their functions are needed.
#pragma once

#include <array>
#include <atomic>
#include <cmath>
#include <deque>
#include <mutex>
#include <optional>

#include "jit/kernel.hpp"
#include "ode/lower/functions.hpp"
#include "ode/lower/signals.hpp"
#include "ode/settings.hpp"

namespace kermack::ode {

/// The choices made for a system from its size and structure.
struct Strategy {
  /// The gradient uses either `tangent` (forward sensitivities) or `adjoint`.
  Form gradient = Form::tangent;
  /// One forward solve differentiates with respect to this many inputs.
  std::uint32_t lanes = 1;
  /// Whether a whole Runge-Kutta step is one generated function.
  bool whole_step = true;
  /// Whether time itself enters the derivatives or the guards.
  bool forced = false;
  double longest_step = HUGE_VAL;
  /// Whether the system is linear, with constant coefficients between known times, and small.
  bool linear = false;
  /// A solve that would take more Runge-Kutta steps than this is cheaper by BDF or, if the system
  /// is linear, by the matrix exponential.
  double steps_worth_switching = 0;
};

/// Tolerances that belong to one system, in addition to the user's `Settings`.
struct Tolerances {
  /// The automatic floors allow no absolute error above this, other than rounding noise.
  double largest_atol = HUGE_VAL;
  /// The relative tolerance of an integral, as a multiple of that of a state.
  double integral_slack = 1;
};

/// A system is safe to share between threads.
class System {
 public:
  /// Adds nodes to `graph`, and keeps no reference to it.
  System(expr::Graph& graph, const Equations& equations, const Settings& settings,
         const Tolerances& tolerances = {});

  /// Do not read the graph of the result: it grows whenever a function is compiled.
  [[nodiscard]] const Lowered& lowered() const { return lowered_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const Strategy& strategy() const { return strategy_; }
  [[nodiscard]] const Signals& signals() const { return signals_; }
  [[nodiscard]] double largest_atol() const { return largest_atol_; }

  [[nodiscard]] const jit::Kernel& kernel(Function function, Form form,
                                          bool sliding = false) const {
    const jit::Kernel* known =
        kernels_[place(function, form, sliding)].load(std::memory_order_acquire);
    return known != nullptr ? *known : compile(function, form, sliding);
  }
  /// Compiles now what an ordinary solve needs, with or without a gradient.
  void prepare(bool gradient) const;

  [[nodiscard]] std::vector<std::pair<std::uint32_t, std::uint32_t>> pattern(bool sliding) const;
  [[nodiscard]] const std::vector<std::vector<std::uint32_t>>& entangled() const;
  /// See `find_returning_states`.
  [[nodiscard]] const std::vector<bool>& can_return() const;

 private:
  static constexpr std::size_t forms = static_cast<std::size_t>(Form::count);
  static constexpr std::size_t place(Function function, Form form, bool sliding) {
    return 2 * (forms * static_cast<std::size_t>(function) + static_cast<std::size_t>(form)) +
           (sliding ? 1 : 0);
  }
  const jit::Kernel& compile(Function function, Form form, bool sliding) const;

  mutable Lowered lowered_;
  Settings settings_;
  double largest_atol_;
  Signals signals_;
  Strategy strategy_;
  mutable std::mutex lock_;
  mutable std::deque<jit::Kernel> compiled_;
  mutable std::array<std::atomic<const jit::Kernel*>,
                     2 * forms* static_cast<std::size_t>(Function::count)>
      kernels_{};
  mutable std::optional<std::vector<std::vector<std::uint32_t>>> entangled_;
  mutable std::optional<std::vector<bool>> can_return_;
};

}  // namespace kermack::ode
