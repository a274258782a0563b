// How much a posterior moves when its prior or its likelihood is raised to a power near 1.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace kermack::diagnose {

/// A variable counts as sensitive from this value on. Sensitivity to both prior and likelihood
/// suggests that they conflict. Sensitivity to the prior alone suggests that the data say little.
inline constexpr double sensitivity_threshold = 0.05;

struct Sensitivity {
  double prior;
  double likelihood;
};

/// The importance weights of one fit, which serve all of its variables. Safe to share among
/// threads.
class PowerScaling {
 public:
  /// Both spans have one entry for each draw. The log prior excludes the Jacobians of transforms.
  PowerScaling(std::span<const double> log_prior, std::span<const double> log_likelihood);

  /// Returns the cumulative Jensen-Shannon distance per doubling of the power. It is NaN for
  /// constant or non-finite draws.
  [[nodiscard]] Sensitivity sensitivity(std::span<const double> draws) const;
  /// Whether all four sets of weights are reliable, in the sense of `Psis`.
  [[nodiscard]] bool reliable() const { return reliable_; }

 private:
  /// These weaken the prior, strengthen it, weaken the likelihood and strengthen it, in that order.
  std::array<std::vector<double>, 4> weights_;
  bool reliable_ = true;
};

}  // namespace kermack::diagnose
