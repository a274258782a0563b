// What a solve keeps for its gradient, and the pass that turns that into the gradient.
#pragma once

#include <optional>
#include <vector>

#include "ode/readout.hpp"
#include "ode/step/stages.hpp"

namespace kermack::ode {

/// With forward sensitivities, the tape keeps the tangents of each dense output that the results
/// read. For an adjoint it keeps every move of the solve, with the state that it starts from. If
/// those states would pass the limit on memory, it keeps every second, fourth, ... and recomputes
/// the ones between. It may use as much memory again for the stages of a large system's steps.
///
/// Its arrays grow only when a solve is longer than any before it.
class Tape {
 public:
  enum class Move : std::uint8_t {
    /// The derivative is computed from the state, after a jump.
    derivative,
    step,
    /// One stage of a jump is applied.
    jump,
    /// The states are multiplied by factors to avoid underflow. A `derivative` move follows.
    scale,
    /// The final state is read.
    hold,
  };

  Tape(Workspace& workspace, Stages& stages, const Readout& readout, bool derivatives);

  /// Starts a solve. `gradient` says how it will be differentiated, and `Form::value` keeps
  /// nothing.
  void begin(Form gradient);
  /// Call this after a move has been computed, and before its end becomes the current state.
  void record(Move move, const Readout::Share& share) {
    if (gradient_ == Form::adjoint) {
      record_move(move, share);
    } else if (gradient_ == Form::tangent && !share.empty()) {
      record_tangents(share);
    }
  }
  /// Multiplies each state, and its tangents, by its factor, and records that.
  void scale(std::span<const double> factors);
  /// Computes the adjoints of the inputs from those of the results. With forward sensitivities it
  /// writes only those of `block`, the group of inputs that the last solve had in its lanes.
  void pull_back(const double* adjoints, double* by_input, std::size_t block);

 private:
  struct Entry {
    Move move;
    std::uint32_t phase;
    std::uint32_t sliding;
    std::size_t controls_at;
    /// This is the offset of a step's stored stages, or of the factors of a `scale`.
    std::optional<std::size_t> kept_at;
    double time;
    double size;
    Readout::Share share;
  };

  void record_tangents(const Readout::Share& share);
  void record_move(Move move, const Readout::Share& share);
  std::optional<std::size_t> keep_stages();
  void apply_factors(const Entry& entry, double* values) const;
  void thin_checkpoints();
  void save_point(double* to) const;
  void load_point(const double* from);
  void enter_setting(const Entry& entry);
  void replay(const Entry& entry);
  void reverse(const Entry& entry, const double* adjoints);
  void bank_phase();
  void sweep_backwards(const double* adjoints);

  Workspace& work_;
  Stages& stages_;
  const Readout& readout_;
  Form gradient_ = Form::value;

  std::vector<Readout::Share> shares_;
  jit::Aligned tangents_;
  /// These are the adjoints of the dense outputs whose tangents are in `tangents_`.
  std::vector<double> weights_;

  std::size_t point_size_;
  std::size_t most_checkpoints_;
  std::size_t stride_ = 1;
  std::vector<Entry> entries_;
  std::vector<double> controls_;
  std::vector<double> factors_;
  std::vector<double> checkpoints_;
  jit::Aligned kept_stages_;
  std::vector<double> replayed_;
  /// These are the adjoints of the held values, summed over the moves.
  std::vector<double> held_;
  std::vector<double> carried_;
};

}  // namespace kermack::ode
