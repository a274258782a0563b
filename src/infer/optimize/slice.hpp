// A target restricted to a few axes through a point.
#pragma once

#include <span>
#include <vector>

#include "infer/optimize/optimize.hpp"
#include "infer/vectors.hpp"

namespace kermack::infer {

using Axes = std::vector<std::vector<double>>;

/// The density at `origin` plus a multiple of each axis. Keeps references to the target and axes.
class Slice final : public Target {
 public:
  Slice(Target& target, std::span<const double> origin, const Axes& axes)
      : target_(target), origin_(origin.begin(), origin.end()), axes_(axes), by_x_(origin.size()) {}

  [[nodiscard]] std::size_t dimension() const override { return axes_.size(); }

  double log_density(std::span<const double> along, std::span<double> gradient) override {
    const double value = checked_log_density(target_, point(along), by_x_);
    for (std::size_t k = 0; k < axes_.size(); ++k) gradient[k] = dot(axes_[k], by_x_);
    return value;
  }

  [[nodiscard]] std::vector<double> point(std::span<const double> along) const {
    std::vector<double> x = origin_;
    for (std::size_t k = 0; k < axes_.size(); ++k) add_scaled(x, along[k], axes_[k]);
    return x;
  }

  /// Maximises the density from the origin. The result's `x` is in the full target's coordinates,
  /// and its gradient is empty.
  Optimum climb(double tolerance) {
    Optimum end = maximize(*this, std::vector<double>(axes_.size()), {.tolerance = tolerance});
    end.x = point(end.x);
    end.gradient.clear();
    return end;
  }

 private:
  Target& target_;
  std::vector<double> origin_;
  const Axes& axes_;
  std::vector<double> by_x_;
};

}  // namespace kermack::infer
