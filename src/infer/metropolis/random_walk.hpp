// Adaptive random-walk Metropolis, which needs no gradient. Warm-up learns the proposal's
// covariance and its scale as in algorithm 4 of Andrieu and Thoms (2008). Both are fixed once draws
// are kept.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "infer/chain_runner.hpp"

namespace kermack::infer {

class RandomWalk final : public ChainRunner {
 public:
  /// The default number of warm-up iterations.
  static constexpr std::size_t usual_warmup = 1000;

  RandomWalk(std::shared_ptr<Target> target, std::size_t index, const Team& team);

  void start(const PriorDraw& prior_draw) override;
  void warm();

 private:
  Iteration iterate(std::vector<double>& points) override { return proposals(points, false); }
  void transfer_state(Transfer& io) override;

  void search(const PriorDraw& prior_draw);
  Iteration proposals(std::vector<double>& points, bool adapting);
  /// Returns the probability of acceptance.
  double propose();
  void adapt(double acceptance);

  std::size_t thin_;
  Random random_;
  std::vector<double> x_;
  double log_density_ = 0;
  std::vector<double> mean_;
  /// This is the Cholesky factor of the proposal's covariance, stored column by column.
  std::vector<double> root_;
  double log_scale_;
  std::size_t adapted_ = 0;
  std::vector<double> scratch_;
};

}  // namespace kermack::infer
