// Where the climbs of a search for modes begin.
#pragma once

#include "analysis/modes/region.hpp"

namespace kermack::analysis {

/// Draws points in the free coordinates of the density. It is safe to use from several threads.
class SearchStarts {
 public:
  SearchStarts(const engine::Model& model, const model::Density& density, Random random);

  /// A prior draw in which about this share of the coordinates, and about ten at most, are spread
  /// evenly over the prior's span. The chains themselves started from plain prior draws, so what
  /// they all missed is more often reached from the prior's tails.
  [[nodiscard]] std::vector<double> from_prior(model::Density& density, double spread_share,
                                               Random& random) const;

  /// Points at doubling distances from a draw of the region, outwards along a random direction.
  /// They reach what lies beyond the prior's span, or differs from the region in one parameter.
  [[nodiscard]] static engine::Points along_ray(engine::DensityTarget& target, const Region& region,
                                                Random& random);

 private:
  std::shared_ptr<const model::StartPoints> prior_;
  model::Density uncentred_;
  std::vector<double> lower_;
  std::vector<double> upper_;
};

}  // namespace kermack::analysis
