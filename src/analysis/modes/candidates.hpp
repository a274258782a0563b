// Looks for points at which the posterior may have mass that every chain missed.
#pragma once

#include "analysis/modes/region.hpp"

namespace kermack::analysis {

/// A point in free coordinates that lies outside every known region.
struct Candidate {
  std::vector<double> x;
  double log_density = 0;
  /// A rough log of the mass around the point, relative to that around a typical known draw.
  double log_mass = 0;
  /// True for a local maximum. False for the heaviest point on the way into the neck of a funnel,
  /// and for a point on a plateau.
  bool is_maximum = false;
};

struct Candidates {
  /// Maxima come first, and the heavier before the lighter. Several may belong to one mode.
  std::vector<Candidate> points;
  std::size_t climbs = 0;
  std::size_t gradients = 0;
};

/// Climbs from many starts, until about `budget` gradients are spent. The density must have a
/// gradient. If that is not finite in the known regions, there are no climbs.
Candidates find_candidates(const engine::Model& model, const model::Density& density,
                           std::span<const Region> known, std::size_t budget, const Random& random,
                           const Execution& execution);

}  // namespace kermack::analysis
