// One chain of NUTS on its way: its sampler, its tuning, and what warm-up has seen.
#pragma once

#include <cstddef>
#include <memory>

#include "infer/adapt/learner.hpp"
#include "infer/chain_runner.hpp"
#include "infer/nuts/nuts.hpp"
#include "infer/nuts/step_size.hpp"

namespace kermack::infer {

/// The linear map's shape for this setting and dimension.
Shape shape_for(Metric metric, std::size_t dimension);

class NutsChain final : public ChainRunner {
 public:
  NutsChain(std::shared_ptr<Target> target, std::size_t index, const Team& team);

  /// Finds a start, and a first map from the curvature there.
  void start(const PriorDraw& prior_draw) override;
  /// Warm-up iterations, which tune the step size, each followed by a scout if `scouting`.
  void warm(std::size_t iterations, std::size_t max_depth, bool scouting);
  /// A wary chain makes some iterations with much shorter steps. Where steps have to be split,
  /// orbits often end early; these iterations carry the chain out again.
  void set_wary(bool wary) { wary_ = wary; }
  /// Takes a new map, and rescales the step size by how steep `recent` looks under it.
  void adopt(SharedMap map, const Cloud& recent);
  void aim_at(double target_accept);
  [[nodiscard]] double step_size() const { return tuner_.step_size(); }
  void set_step_size(double step_size) { tuner_.restart(step_size, tuner_.trust()); }
  /// Puts the tuning in the record, and lets go of the history.
  void end_warmup();

  [[nodiscard]] const SharedMap& map() const { return nuts_->map(); }
  [[nodiscard]] const History& history() const { return history_; }

 private:
  Iteration iterate(std::vector<double>& points) override {
    return step(points, record_.max_depth);
  }
  void transfer_state(Transfer& io) override;
  Iteration step(std::vector<double>& points, std::size_t max_depth);

  std::unique_ptr<Nuts> nuts_;
  StepSizeTuner tuner_;
  Random random_;
  History history_;
  bool wary_ = false;
};

}  // namespace kermack::infer
