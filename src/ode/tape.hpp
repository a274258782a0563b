// What a solve keeps for its gradient, and the pass that turns that into the gradient.
#pragma once

#include <optional>
#include <vector>

#include "ode/readout.hpp"
#include "ode/step/stages.hpp"

namespace kermack::ode {

/// Going forwards with tangents, it keeps those of each dense output that is read. For an adjoint
/// it keeps the moves themselves with the states that they start from; where those would pass the
/// limit on memory it keeps every second, fourth, ... and recomputes the ones between. Within the
/// same limit again, it keeps the stages of a large system's steps.
///
/// Its arrays grow only when a solve is longer than any before it.
class Tape {
 public:
  enum class Move : std::uint8_t {
    derivative,  ///< the slope is computed from the state, after a jump
    step,
    jump,   ///< one stage of it
    scale,  ///< the states are multiplied by factors; a `slope` follows
    hold,   ///< the final state is read
  };

  Tape(Workspace& workspace, Stages& stages, const Readout& readout, bool derivatives);

  /// `gradient` says what to keep for; `Form::value` keeps nothing.
  void begin(Form gradient);
  /// After a move has been computed, and before its end becomes the current state.
  void record(Move move, const Readout::Share& share) {
    if (gradient_ == Form::adjoint) {
      record_move(move, share);
    } else if (gradient_ == Form::tangent && !share.empty()) {
      record_tangents(share);
    }
  }
  /// Multiplies each state, and its tangents, by its factor, and records that.
  void scale(std::span<const double> factors);
  /// From the adjoints of the results to those of all inputs, or of one block's with tangents.
  void pull_back(const double* adjoints, double* by_input, std::size_t block);

 private:
  struct Entry {
    Move move;
    std::uint32_t phase;
    std::uint32_t sliding;
    std::size_t controls_at;
    std::optional<std::size_t> kept_at;  ///< a step's stages, or the factors of a `scale`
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
  std::vector<double> weights_;  // the adjoints of the dense outputs that those belong to

  std::size_t point_size_;
  std::size_t most_checkpoints_;
  std::size_t stride_ = 1;
  std::vector<Entry> entries_;
  std::vector<double> controls_;
  std::vector<double> factors_;
  std::vector<double> checkpoints_;
  jit::Aligned kept_stages_;
  std::vector<double> replayed_;
  std::vector<double> held_;  // adjoints, summed over the moves
  std::vector<double> carried_;
};

}  // namespace kermack::ode
