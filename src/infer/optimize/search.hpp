// Independent climbs from prior draws, on threads: what optimisation and approximations begin with.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "infer/counted.hpp"
#include "infer/optimize/optimize.hpp"

namespace kermack::infer {

/// A target for each thread. Its factory and its prior draws are given the thread's number in
/// place of a chain's.
class Search {
 public:
  using Work = std::function<void(std::size_t index, Target& target, Random& random)>;
  /// Says whether the target accepts the start.
  using Climb = std::function<bool(std::size_t index, Target& target,
                                   const std::vector<double>& start, Random& random)>;

  /// Of the settings it reads the seed, the threads and the starts. Keeps references.
  Search(const TargetFactory& make_target, const PriorDraw& prior_draw, const Settings& settings,
         const ProgressCallback& progress);

  [[nodiscard]] std::size_t dimension() const { return targets_[0]->dimension(); }
  /// For work between the calls below.
  Target& target() { return between_; }

  /// `purpose` names the tasks' random streams.
  void run(std::string_view purpose, std::size_t count, const Work& work);
  /// The first climbs begin at the settings' starts. Throws NoStartError if none can begin.
  void climb(std::size_t count, const Climb& climb);
  /// The ends of `count` climbs by L-BFGS, highest first.
  std::vector<Optimum> optima(std::size_t count, const OptimizeSettings& settings);

  /// The failure that it shows is that of the earliest task.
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
