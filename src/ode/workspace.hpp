// The arrays of one solve in progress.
#pragma once

#include <span>
#include <utility>

#include "ode/system.hpp"

namespace kermack::ode {

struct Workspace {
  /// Without `derivatives`, no room is allocated for tangents or adjoints.
  Workspace(const System& solved, bool derivatives);

  double* operator[](std::uint32_t space) const { return arrays[space]; }
  /// Runs a generated function in the workspace's current `form`, or in the form `other`.
  void run(Function function) { run(function, form); }
  void run(Function function, Form other) {
    system.kernel(function, other, sliding > 0).run(arrays, scratch);
  }

  /// Starts a solve, by computing the initial state from the inputs and loading phase 0. Tangents
  /// are taken with respect to the inputs of `block`, which is one group of `lanes()` inputs.
  void begin(const double* inputs, std::size_t block);
  void load_phase(std::size_t number);
  /// Swaps the current state and derivative with the next ones.
  void swap_ends() {
    for (std::uint32_t i = 0; i < 4; ++i)
      std::swap(arrays[state_space + i], arrays[next_state_space + i]);
  }
  [[nodiscard]] std::size_t lanes() const {
    return form == Form::tangent ? system.strategy().lanes : 0;
  }
  [[nodiscard]] bool near_start() const {
    return time - lowered.start < 0.01 * (lowered.end - lowered.start);
  }
  /// Records a fault at the current time, and returns false. If `derivative` is the number of a
  /// state and not of an integrand, the failure names that state.
  bool fail(Fault fault, std::optional<std::size_t> derivative = std::nullopt);
  /// Records a fault and returns false if any of the first `count` elements is NaN or infinite.
  bool require_finite(std::uint32_t space, std::size_t count);

  const System& system;
  const Lowered& lowered;
  const Sizes sizes;
  /// A gradient by forward sensitivities takes this many solves.
  const std::size_t blocks;
  Form form = Form::value;
  expr::Arrays arrays{};
  jit::Aligned scratch;

  double time = 0;
  /// This is the time at the end of the current step.
  double next_time = 0;
  /// This is the longest step that time-dependent rates and guards allow.
  double longest_step = 0;
  std::size_t phase = 0;
  /// This many guards are sliding.
  std::size_t sliding = 0;
  /// This many steps have been tried so far, rejected ones included.
  std::size_t steps = 0;
  std::size_t most_bdf_steps = 0;
  /// The magnitude below which a state that starts from nothing has its error counted absolutely.
  double floor = 0;
  Failure failure;

 private:
  void choose_floor();

  std::array<jit::Aligned, space_count> storage_;
};

}  // namespace kermack::ode
