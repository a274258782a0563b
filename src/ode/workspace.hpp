// The arrays of one solve in progress.
#pragma once

#include <span>
#include <utility>

#include "ode/system.hpp"

namespace kermack::ode {

struct Workspace {
  /// Without `derivatives` there is room for values only.
  Workspace(const System& solved, bool derivatives);

  double* operator[](std::uint32_t space) const { return arrays[space]; }
  /// Runs a function in the form of the pass at hand, or in another.
  void run(Function function) { run(function, form); }
  void run(Function function, Form other) {
    system.kernel(function, other, sliding > 0).run(arrays, scratch);
  }

  /// From the inputs to the initial state, in phase 0. Tangents are by the inputs of one block.
  void begin(const double* inputs, std::size_t block);
  void load_phase(std::size_t number);
  /// Makes the next state and slope the current ones, and the other way round.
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
  /// Records a fault at the current time, blaming `slope` if it is a state's. Returns false.
  bool fail(Fault fault, std::optional<std::size_t> derivative = std::nullopt);
  /// Fails if any of the first `count` elements is NaN or infinite.
  bool require_finite(std::uint32_t space, std::size_t count);

  const System& system;
  const Lowered& lowered;
  const Sizes sizes;
  const std::size_t blocks;  ///< solves that a gradient by forward sensitivities takes
  Form form = Form::value;
  expr::Arrays arrays{};
  jit::Aligned scratch;

  double time = 0;
  double next_time = 0;     ///< at the end of the step at hand
  double longest_step = 0;  ///< that forcing and guards allow
  std::size_t phase = 0;
  std::size_t sliding = 0;  ///< how many guards are
  std::size_t steps = 0;    ///< tried so far
  std::size_t most_bdf_steps = 0;
  /// The magnitude below which a state that starts from nothing has its error counted absolutely.
  double floor = 0;
  Failure failure;

 private:
  void choose_floor();

  std::array<jit::Aligned, space_count> storage_;
};

}  // namespace kermack::ode
