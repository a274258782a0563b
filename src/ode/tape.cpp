#include "ode/tape.hpp"

#include <algorithm>

#include "ode/step/array_sums.hpp"

namespace kermack::ode {

Tape::Tape(Workspace& workspace, Stages& stages, const Readout& readout, bool derivatives)
    : work_(workspace),
      stages_(stages),
      readout_(readout),
      point_size_(work_.sizes.states + work_.sizes.derivatives()),
      most_checkpoints_(work_.system.settings().checkpoint_bytes / sizeof(double) /
                        (point_size_ + 1)),
      held_(work_.sizes.held()),
      carried_(work_.sizes.states) {
  constexpr std::size_t usual_moves = 2048;
  constexpr std::size_t usual_tangents = std::size_t{1} << 18U;
  if (!derivatives) return;
  if (work_.system.strategy().gradient == Form::adjoint) {
    entries_.reserve(usual_moves);
    controls_.reserve(usual_moves);
    checkpoints_.reserve(std::min(usual_moves, most_checkpoints_) * point_size_);
    kept_stages_.reserve(std::min(usual_moves * stages.states().size(),
                                  work_.system.settings().checkpoint_bytes / sizeof(double)));
  } else {
    shares_.reserve(usual_moves);
    tangents_.reserve(usual_tangents);
    weights_.reserve(usual_tangents / work_.system.strategy().lanes);
  }
}

void Tape::begin(Form gradient) {
  gradient_ = gradient;
  shares_.clear();
  entries_.clear();
  controls_.clear();
  factors_.clear();
  kept_stages_.clear();
  stride_ = 1;
  if (gradient == Form::tangent) {
    tangents_.resize(std::max(tangents_.size(), work_.sizes.dense() * work_.lanes()));
    work_.arrays[changes(dense_space)] = tangents_.data();
  }
}

/// The tangents were written in place; the next move gets the room after them.
void Tape::record_tangents(const Readout::Share& share) {
  shares_.push_back(share);
  const std::size_t size = work_.sizes.dense() * work_.lanes();
  const std::size_t used = shares_.size() * size;
  if (tangents_.size() < used + size) tangents_.resize(used + size);
  if (weights_.size() * work_.lanes() < used) weights_.resize(used / work_.lanes());
  work_.arrays[changes(dense_space)] = tangents_.data() + used;
}

void Tape::save_point(double* to) const {
  std::copy_n(work_[derivative_space], work_.sizes.derivatives(),
              std::copy_n(work_[state_space], work_.sizes.states, to));
}

void Tape::load_point(const double* from) {
  std::copy_n(from, work_.sizes.states, work_[state_space]);
  std::copy_n(from + work_.sizes.states, work_.sizes.derivatives(), work_[derivative_space]);
}

std::optional<std::size_t> Tape::keep_stages() {
  const std::span<const double> states = stages_.states();
  const std::size_t at = kept_stages_.size();
  if (states.empty() || at + states.size() > kept_stages_.capacity()) return std::nullopt;
  kept_stages_.insert(kept_stages_.end(), states.begin(), states.end());
  return at;
}

void Tape::thin_checkpoints() {
  const std::size_t kept = (entries_.size() / stride_ + 1) / 2;
  for (std::size_t i = 1; i < kept; ++i) {
    std::copy_n(checkpoints_.data() + 2 * i * point_size_, point_size_,
                checkpoints_.data() + i * point_size_);
  }
  stride_ *= 2;
}

void Tape::record_move(Move move, const Readout::Share& share) {
  const std::size_t number = entries_.size();
  // The stride is a power of two. With fewer checkpoints than it, the replay would need more room.
  const auto is_checkpoint = [&] { return (number & (stride_ - 1)) == 0; };
  if (is_checkpoint() && number >= stride_ * std::max(most_checkpoints_, stride_ + 1))
    thin_checkpoints();
  if (is_checkpoint()) {
    const std::size_t at = (stride_ == 1 ? number : number / stride_) * point_size_;
    if (checkpoints_.size() < at + point_size_) checkpoints_.resize(at + point_size_);
    save_point(checkpoints_.data() + at);
  }
  const std::size_t controls = work_.sizes.controls();
  if (move == Move::derivative || move == Move::jump) {
    controls_.insert(controls_.end(), work_[control_space], work_[control_space] + controls);
  }
  entries_.push_back({move, static_cast<std::uint32_t>(work_.phase),
                      static_cast<std::uint32_t>(work_.sliding), controls_.size() - controls,
                      move == Move::step ? keep_stages() : std::nullopt, work_.time,
                      work_.next_time - work_.time, share});
}

void Tape::scale(std::span<const double> factors) {
  if (gradient_ == Form::adjoint) {
    record_move(Move::scale, {});
    entries_.back().kept_at = factors_.size();
    factors_.insert(factors_.end(), factors.begin(), factors.end());
  }
  const std::size_t lanes = work_.lanes();
  for (std::size_t i = 0; i < factors.size(); ++i) {
    work_[state_space][i] *= factors[i];
    for (std::size_t lane = 0; lane < lanes; ++lane)
      work_[changes(state_space)][i * lanes + lane] *= factors[i];
  }
}

void Tape::apply_factors(const Entry& entry, double* values) const {
  const std::size_t first = entry.kept_at.value_or(0);
  for (std::size_t i = 0; i < work_.sizes.states; ++i) values[i] *= factors_[first + i];
}

void Tape::enter_setting(const Entry& entry) {
  if (entry.phase != work_.phase) {
    bank_phase();
    work_.load_phase(entry.phase);
  }
  work_.sliding = entry.sliding;
  work_.arrays[control_space] = &controls_[entry.controls_at];
  work_[clock_space][0] = entry.time;
}

void Tape::replay(const Entry& entry) {
  enter_setting(entry);
  if (entry.move == Move::scale) return apply_factors(entry, work_[state_space]);
  if (entry.move == Move::derivative) return work_.run(Function::derivative);
  work_[state_space][work_.sizes.states] = 0;
  entry.move == Move::step ? stages_.step(entry.time, entry.size) : work_.run(Function::jump);
  // The partner spaces hold adjoints meanwhile, and stay where they are.
  std::swap(work_.arrays[state_space], work_.arrays[next_state_space]);
  std::swap(work_.arrays[derivative_space], work_.arrays[next_derivative_space]);
}

/// Moves the adjoints of the stepwise values to the table entries that they came from.
void Tape::bank_phase() {
  const Sizes& sizes = work_.sizes;
  for (std::size_t i = 0; i < sizes.stepwise; ++i) {
    const std::size_t entry = work_.lowered.schedule[work_.phase * sizes.stepwise + i];
    const double adjoint = std::exchange(held_[sizes.fixed + i], 0);
    if (entry < work_.lowered.table.size()) work_[changes(table_space)][entry] += adjoint;
  }
}

/// On entry and on return, the adjoints of the state and derivative are in their own partner
/// spaces.
void Tape::reverse(const Entry& entry, const double* adjoints) {
  const Sizes& sizes = work_.sizes;
  enter_setting(entry);
  double* state = work_[changes(state_space)];
  if (entry.move == Move::scale) return apply_factors(entry, state);
  if (entry.move == Move::derivative) {
    std::copy_n(state, sizes.states, carried_.begin());
    work_.run(Function::derivative, Form::adjoint);
    for (std::size_t i = 0; i < sizes.states; ++i) state[i] += carried_[i];
    std::fill_n(work_[changes(derivative_space)], sizes.derivatives(), 0.0);
  } else {
    double* dense = work_[changes(dense_space)];
    readout_.pull_back(entry.share, adjoints, dense);
    if (entry.move == Move::hold) {
      std::copy_n(dense, sizes.read_states, state + sizes.first_channel());
      return;
    }
    std::swap(work_.arrays[changes(state_space)], work_.arrays[changes(next_state_space)]);
    if (entry.move == Move::step) {
      std::swap(work_.arrays[changes(derivative_space)],
                work_.arrays[changes(next_derivative_space)]);
      return stages_.pull_back(entry.time, entry.size, held_,
                               entry.kept_at ? &kept_stages_[*entry.kept_at] : nullptr);
    }
    work_[state_space][sizes.states] = 0;
    work_.run(Function::jump, Form::adjoint);
  }
  for (std::size_t i = 0; i < held_.size(); ++i) held_[i] += work_[changes(held_space)][i];
}

void Tape::sweep_backwards(const double* adjoints) {
  replayed_.resize(std::max(replayed_.size(), stride_ * point_size_));
  for (std::size_t end = entries_.size(); end > 0;) {
    const std::size_t first = (end - 1) & ~(stride_ - 1);
    load_point(checkpoints_.data() + (stride_ == 1 ? first : first / stride_) * point_size_);
    for (std::size_t i = first; i + 1 < end; ++i) {
      save_point(replayed_.data() + (i - first) * point_size_);
      replay(entries_[i]);
    }
    reverse(entries_[--end], adjoints);
    while (end > first) {
      load_point(replayed_.data() + (--end - first) * point_size_);
      reverse(entries_[end], adjoints);
    }
  }
}

void Tape::pull_back(const double* adjoints, double* by_input, std::size_t block) {
  const Sizes& sizes = work_.sizes;
  if (gradient_ == Form::tangent) {
    const std::size_t lanes = work_.lanes();
    std::array<double, 16> total{};
    for (std::size_t i = 0; i < shares_.size(); ++i) {
      readout_.pull_back(shares_[i], adjoints, &weights_[i * sizes.dense()]);
    }
    add_weighted_lanes(total.data(), weights_.data(), tangents_.data(),
                       shares_.size() * sizes.dense(), lanes);
    std::copy_n(total.begin(), std::min(lanes, sizes.inputs - block * lanes),
                by_input + block * lanes);
    return;
  }
  std::fill(held_.begin(), held_.end(), 0.0);
  std::fill_n(work_[changes(table_space)], work_.lowered.table.size(), 0.0);
  std::fill_n(work_[changes(state_space)], sizes.states + 1, 0.0);
  std::fill_n(work_[changes(derivative_space)], sizes.derivatives(), 0.0);
  double* const own_controls = work_[control_space];
  sweep_backwards(adjoints);
  work_.arrays[control_space] = own_controls;
  bank_phase();
  std::copy(held_.begin(), held_.end(), work_[changes(held_space)]);
  work_.sliding = 0;
  work_.run(Function::prepare, Form::adjoint);
  std::copy_n(work_[changes(input_space)], sizes.inputs, by_input);
}

}  // namespace kermack::ode
