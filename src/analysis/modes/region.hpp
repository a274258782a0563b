// A part of the posterior that some chains explored: where it is, and how much mass it holds.
#pragma once

#include <vector>

#include "analysis/modes/gaussian.hpp"
#include "engine/inference/posterior.hpp"

namespace kermack::analysis {

/// Everything here is in free coordinates.
class Region {
 public:
  /// From the kept draws of these chains, which are numbered from 0.
  Region(std::span<const infer::Chain> all, std::vector<std::size_t> chains);

  [[nodiscard]] const std::vector<std::size_t>& chains() const { return chains_; }
  [[nodiscard]] const engine::Points& points() const { return points_; }
  [[nodiscard]] double typical_log_density() const { return typical_; }  ///< the median
  [[nodiscard]] const Gaussian& shape() const { return shape_; }
  /// Whether the halves of its chains agree with one another, as they do not in a stuck chain.
  [[nodiscard]] bool has_mixed() const { return mixed_; }

  /// Whether a point is no further out than the draws are, in any coordinate or in all together.
  /// Draws that stray far from the rest do not count.
  [[nodiscard]] bool covers(std::span<const double> x) const;
  /// Whether its density is also as high as theirs.
  [[nodiscard]] bool holds(std::span<const double> x, double log_density) const {
    return log_density >= lowest_ && covers(x);
  }
  /// Whether a point is no more than half as far out again as the draws are.
  [[nodiscard]] bool is_near(std::span<const double> x) const;
  /// Whether the density stays as high as the draws' all the way from a point to the nearest one
  /// within their ranges. It does so from the neck of the region's own funnel.
  [[nodiscard]] bool is_reached_without_valley(infer::Target& target,
                                               std::span<const double> x) const;
  /// Whether no coordinate has a clear gap between the two regions' draws.
  [[nodiscard]] bool adjoins(const Region& other) const;

  struct Mass {
    double log_mass;
    double error;  ///< of `log_mass`; NaN where bridge sampling failed and it is only a rough guess
  };
  static constexpr std::size_t proposals = 600;  ///< the gradients that `mass` costs
  /// By bridge sampling, leaving out what the `others` cover. Where the bridge does not settle, it
  /// can be far too high for draws that are not `trusted`, so they get a lower bound instead.
  [[nodiscard]] Mass mass(const model::Density& density, std::span<const Region> others,
                          bool trusted, const Random& random, const Execution& execution) const;

 private:
  std::vector<std::size_t> chains_;
  engine::Points points_;
  std::vector<double> log_densities_;
  Gaussian shape_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  double reach_ = 0;
  double lowest_ = 0;
  double typical_ = 0;
  bool mixed_ = false;
};

bool covered_by(std::span<const Region> regions, std::span<const double> x);
bool near_any(std::span<const Region> regions, std::span<const double> x);

/// Chains share a region unless their 95% intervals of some coordinate do not meet.
std::vector<Region> find_regions(std::span<const infer::Chain> chains);

}  // namespace kermack::analysis
