// A multivariate normal fitted to draws: a yardstick of distance, and a proposal for bridges.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "support/random.hpp"

namespace kermack::analysis {

class Gaussian {
 public:
  /// From at least one point. Correlations are shrunk as the points get few for their dimension,
  /// and left out where that is in the hundreds.
  explicit Gaussian(std::span<const std::vector<double>> points);

  /// The square of Mahalanobis's.
  [[nodiscard]] double distance(std::span<const double> x) const;
  [[nodiscard]] double log_density(std::span<const double> x) const;
  [[nodiscard]] std::vector<double> draw(Random& random) const;
  /// A step of one standard deviation: along one coordinate alone, along one coordinate with the
  /// others following it, or in any direction. The three kinds are equally likely.
  [[nodiscard]] std::vector<double> direction(Random& random) const;

 private:
  std::vector<double> mean_;
  std::vector<double> sd_;
  std::vector<double> factor_;  // Cholesky's, of the correlations, by column; or empty
  double log_scale_ = 0;
};

/// The log of the integral of exp(x' hessian x / 2); empty unless that is finite.
std::optional<double> laplace_log_volume(std::span<const double> hessian, std::size_t dimension);

}  // namespace kermack::analysis
