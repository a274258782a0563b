#include "ode/step/stages.hpp"

#include <algorithm>

#include "ode/step/array_sums.hpp"

namespace kermack::ode {
namespace {

constexpr std::size_t last_stage = tableau::stages - 1;
constexpr std::size_t line = jit::Aligned::allocator_type::line / sizeof(double);

void add_to(double* total, const double* more, std::size_t length) {
  constexpr double one = 1;
  combine(total, total, 1, &one, &more, 1, 0, length);
}

}  // namespace

Stages::Stages(Workspace& workspace, bool derivatives)
    : work_(workspace),
      whole_(workspace.system.strategy().whole_step),
      stride_((workspace.sizes.states + line - 1) / line * line) {
  if (whole_) return;
  states_.resize(last_stage * stride_);
  const std::size_t room = derivatives ? work_.system.strategy().lanes : 0;
  const auto reserve = [&](std::size_t count) { return storage_.emplace_back(count).data(); };
  for (std::size_t stage = 1; stage <= last_stage; ++stage) {
    derivatives_[stage] = reserve(work_.sizes.derivatives());
    state_changes_[stage] = reserve(work_.sizes.states * room);
    derivative_changes_[stage] = reserve(work_.sizes.derivatives() * room);
  }
}

/// Computes the states of all stages, and the derivatives of the first `count`. Each stage's
/// tangents, in `width` lanes, overwrite those of the next state, which so end as the last stage's.
void Stages::run_stages(double time, double size, std::size_t count, std::size_t width) {
  const std::size_t states = work_.sizes.states;
  const jit::Kernel& derivative =
      work_.system.kernel(Function::derivative, work_.form, work_.sliding > 0);
  expr::Arrays arrays = work_.arrays;
  derivatives_[0] = work_[derivative_space];
  derivative_changes_[0] = work_[changes(derivative_space)];
  arrays[changes(state_space)] = work_[changes(next_state_space)];
  for (std::size_t stage = 1; stage <= last_stage; ++stage) {
    const double* weights = tableau::a[stage].data();
    arrays[state_space] = states_.data() + (stage - 1) * stride_;
    combine(arrays[state_space], work_[state_space], size, weights, derivatives_.data(), stage, 0,
            states);
    if (width > 0) {
      combine(arrays[changes(state_space)], work_[changes(state_space)], size, weights,
              derivative_changes_.data(), stage, 0, states * width);
    }
    if (stage == count) break;
    arrays[clock_space][0] = time + tableau::c[stage] * size;
    arrays[derivative_space] = derivatives_[stage];
    arrays[changes(derivative_space)] = derivative_changes_[stage];
    derivative.run(arrays, work_.scratch);
  }
}

/// `partner` is 0 for values and 1 for tangents.
void Stages::write_dense(std::uint32_t partner, const Pointers& derivatives, double size,
                         std::size_t width) {
  const Sizes& sizes = work_.sizes;
  const std::size_t first = sizes.first_channel() * width;
  const std::size_t length = sizes.channels() * width;
  double* row = work_[dense_space + partner];
  std::fill(std::copy_n(work_[state_space + partner] + first, sizes.read_states * width, row),
            row + length, 0.0);
  for (const tableau::Row& weights : tableau::dense) {
    const std::size_t count = &weights == tableau::dense.data() ? 1 : tableau::stages;
    combine(row += length, nullptr, size, weights.data(), derivatives.data(), count, first, length);
  }
}

void Stages::step_by_parts(double time, double size) {
  const Sizes& sizes = work_.sizes;
  double* const own_derivative =
      std::exchange(derivatives_[last_stage], work_[next_derivative_space]);
  double* const own_changes =
      std::exchange(derivative_changes_[last_stage], work_[changes(next_derivative_space)]);
  run_stages(time, size, tableau::stages, work_.lanes());
  std::copy_n(states_.data() + (last_stage - 1) * stride_, sizes.states, work_[next_state_space]);
  write_dense(0, derivatives_, size, 1);
  if (work_.lanes() > 0) write_dense(1, derivative_changes_, size, work_.lanes());

  double* summary = work_[error_space];
  double* errors = summary + 2;
  summary[0] = summary[1] = 0;
  const std::size_t n = sizes.states;
  combine(errors, nullptr, size, tableau::error.data(), derivatives_.data(), tableau::stages, 0,
          sizes.derivatives());
  relate_errors(errors, work_[state_space], work_[next_state_space], 1, work_[floor_space], n,
                summary);
  relate_errors(errors + n, derivatives_[0] + n, derivatives_[last_stage] + n,
                work_.lowered.integral_slack * size, work_[floor_space] + n, sizes.integrands,
                summary);
  derivatives_[last_stage] = own_derivative;
  derivative_changes_[last_stage] = own_changes;
}

void Stages::pull_back(double time, double size, std::span<double> held, double* saved) {
  if (!whole_) return pull_back_by_parts(time, size, held, saved);
  work_[clock_space][0] = time;
  work_[clock_space][1] = size;
  work_.run(Function::step, Form::adjoint);
  const double* found = work_[changes(held_space)];
  for (std::size_t i = 0; i < held.size(); ++i) held[i] += found[i];
}

/// Sums the adjoint of a stage's derivative, which enters the states of later stages and the dense
/// output.
void Stages::gather_derivative_adjoint(std::size_t stage, double size, double* adjoint) {
  const Sizes& sizes = work_.sizes;
  tableau::Row weights{};
  if (stage == last_stage) {
    std::copy_n(work_[changes(next_derivative_space)], sizes.derivatives(), adjoint);
  } else {
    for (std::size_t later = stage + 1; later <= last_stage; ++later)
      weights[later] = tableau::a[later][stage];
    combine(adjoint, nullptr, size, &weights[stage + 1], &state_changes_[stage + 1],
            last_stage - stage, 0, sizes.states);
    std::fill_n(adjoint + sizes.states, sizes.integrands, 0.0);
  }
  Pointers rows{};
  for (std::size_t power = 0; power < tableau::dense.size(); ++power) {
    weights[power] = tableau::dense[power][stage];
    rows[power] = work_[changes(dense_space)] + (power + 1) * sizes.channels();
  }
  double* channels = adjoint + sizes.first_channel();
  combine(channels, channels, size, weights.data(), rows.data(), tableau::dense.size(), 0,
          sizes.channels());
}

void Stages::pull_back_by_parts(double time, double size, std::span<double> held, double* saved) {
  const Sizes& sizes = work_.sizes;
  if (saved == nullptr) run_stages(time, size, last_stage, 0);
  double* const states = saved != nullptr ? saved : states_.data();
  const jit::Kernel& derivative =
      work_.system.kernel(Function::derivative, Form::adjoint, work_.sliding > 0);
  expr::Arrays arrays = work_.arrays;
  for (std::size_t stage = last_stage; stage > 0; --stage) {
    gather_derivative_adjoint(stage, size, arrays[changes(derivative_space)]);
    arrays[clock_space][0] = time + tableau::c[stage] * size;
    arrays[state_space] = states + (stage - 1) * stride_;
    arrays[changes(state_space)] = state_changes_[stage];
    derivative.run(arrays, work_.scratch);
    add_to(held.data(), arrays[changes(held_space)], held.size());
    if (stage == last_stage)
      add_to(state_changes_[stage], work_[changes(next_state_space)], sizes.states);
  }
  gather_derivative_adjoint(0, size, work_[changes(derivative_space)]);
  constexpr tableau::Row ones{1, 1, 1, 1, 1, 1, 1};
  double* state = work_[changes(state_space)];
  combine(state, nullptr, 1, ones.data(), &state_changes_[1], last_stage, 0, sizes.states);
  add_to(state + sizes.first_channel(), work_[changes(dense_space)], sizes.read_states);
}

}  // namespace kermack::ode
