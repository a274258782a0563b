// Independent optimisations from prior draws, run on threads. Both `optimize` and the
// approximations begin with them.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "infer/counted.hpp"
#include "infer/optimize/optimize.hpp"

namespace kermack::infer {

/// A search has one target for each thread. `make_target` and `prior_draw` are given the thread's
/// number in place of a chain's.
class Search {
 public:
  using Work = std::function<void(std::size_t index, Target& target, Random& random)>;
  /// Runs one optimisation, and returns whether the target accepted its start.
  using Climb = std::function<bool(std::size_t index, Target& target,
                                   const std::vector<double>& start, Random& random)>;

  /// It reads only the seed, the threads and the starts from `settings`. It keeps references to
  /// `prior_draw`, `settings` and `progress`.
  Search(const TargetFactory& make_target, const PriorDraw& prior_draw, const Settings& settings,
         const ProgressCallback& progress);

  [[nodiscard]] std::size_t dimension() const { return targets_[0]->dimension(); }
  /// Returns a target for the calling thread, for use only while no call below is running.
  Target& target() { return between_; }

  /// Runs `count` tasks on the threads. `purpose` names their random streams.
  void run(std::string_view purpose, std::size_t count, const Work& work);
  /// Runs `count` optimisations. The first ones begin at `Settings::starts`, and the rest at prior
  /// draws. Throws NoStartError if none finds a start.
  void climb(std::size_t count, const Climb& climb);
  /// Runs `count` optimisations by L-BFGS, and returns the ends of those that found a start,
  /// highest first.
  std::vector<Optimum> optima(std::size_t count, const OptimizeSettings& settings);

  /// Returns the total effort. Its `first_failure` is that of the earliest task that had one.
  [[nodiscard]] Effort effort() const;

 private:
  void run_on_workers(Progress::Phase phase, std::size_t count,
                      const std::function<void(std::size_t, Target&, std::size_t)>& work);

  const PriorDraw& prior_draw_;
  const Settings& settings_;
  Meter meter_;
  std::vector<std::shared_ptr<Target>> targets_;
  CountedTarget between_;
  Effort effort_;
  std::size_t planned_ = 0;
};

}  // namespace kermack::infer
