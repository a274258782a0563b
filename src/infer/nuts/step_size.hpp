// Tuning the step size to a target acceptance.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/transfer.hpp"

namespace kermack::infer {

/// The rejection rate grows about as the square of the step size. This keeps a running mean of
/// their ratio and solves it for the target, so the last step size is already an average.
class StepSizeTuner {
 public:
  [[nodiscard]] double step_size() const { return step_size_; }
  [[nodiscard]] double trust() const { return count_; }

  /// Continues from `step_size`, and gives it the weight of `iterations` iterations in the running
  /// mean.
  void restart(double step_size, double iterations) {
    step_size_ = std::clamp(step_size, 1e-100, 1e10);
    count_ = iterations;
  }

  void learn(double accept_stat, double target_accept) {
    // This is above 1 because the rejection rate grows more slowly than a square as it nears 1.
    constexpr double haste = 1.5;
    ++count_;
    const double excess = (1 - accept_stat) / (1 - target_accept) - 1;
    // The running mean would take hundreds of iterations to leave a step that is far too short.
    constexpr std::size_t long_streak = 10;
    flawless_ = excess < -0.99 ? flawless_ + 1 : 0;
    if (flawless_ >= long_streak) step_size_ *= 2;
    restart(step_size_ / std::sqrt(1 + excess * haste / (count_ + haste)), count_);
  }

  void transfer(Transfer& io) { io(step_size_)(count_)(flawless_); }

 private:
  double step_size_ = 1;
  double count_ = 0;
  /// This counts the consecutive iterations with almost no rejection.
  std::size_t flawless_ = 0;
};

}  // namespace kermack::infer
