// Sums the chains' progress and passes it on.
#pragma once

#include <chrono>
#include <cstddef>
#include <exception>
#include <mutex>

#include "infer/sample.hpp"

namespace kermack::infer {

/// A meter is safe to use from several threads.
class Meter {
 public:
  /// It keeps a reference to the callback, which may be empty.
  explicit Meter(const ProgressCallback& callback) : callback_(callback) {}

  /// Starts a phase, and sets the planned total of iterations. The estimate of the time left uses
  /// only the pace from here on.
  void plan(Progress::Phase phase, std::size_t iterations);
  /// Adds to the counts, and calls the callback if a report is due. Once the callback has thrown,
  /// every later call throws the same exception.
  void add(std::size_t iterations, std::size_t gradients, std::size_t divergences);
  void finish();

 private:
  using Clock = std::chrono::steady_clock;
  void report(Clock::time_point now);

  const ProgressCallback& callback_;
  std::mutex mutex_;
  Progress progress_;
  std::exception_ptr failure_;
  Clock::time_point last_report_;
  Clock::time_point planned_at_;
  std::size_t iterations_then_ = 0;
};

}  // namespace kermack::infer
