// How long work is spread over threads, and how it says where it has got to.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string_view>

#include "support/journal.hpp"
#include "support/stopwatch.hpp"
#include "support/tasks.hpp"

namespace kermack {

struct StageProgress {
  std::string_view stage;  ///< such as `warm-up`
  std::size_t done = 0;
  std::size_t planned = 0;  ///< 0 if it is not known
  std::size_t divergences = 0;
  std::optional<double> seconds_left;
};

/// No field has any effect on a result.
struct Execution {
  std::size_t threads = available_threads();
  /// Called from any thread, one call at a time. An exception that it throws ends the work.
  std::function<void(const StageProgress&)> on_progress;
  /// Where costly steps are noted, for `resume` and for other ranks.
  Ledger ledger;

  void announce(std::string_view stage) const {
    if (on_progress) on_progress({stage});
  }
  /// `run_tasks`, with progress.
  void run(std::string_view stage, std::size_t count, const Task& task) const {
    Execution{threads, on_progress}.spread(stage, count, task);
  }
  /// The same for tasks that note their results in the ledger, and so may run on any rank.
  void spread(std::string_view stage, std::size_t count, const Task& task) const;
  [[nodiscard]] Execution within(std::string_view name) const {
    return {threads, on_progress, ledger.within(name)};
  }
};

}  // namespace kermack
