// What surrounds an optimum: bounds that it lies on, flat ridges, and the curvature that is left.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/optimize/slice.hpp"

namespace kermack::infer {

struct Mode {
  std::vector<double> x;
  double log_density = 0;
  /// False if higher points are near, or the climb ended at a jump. The rest is then empty.
  bool reached = false;

  /// Coordinates along which the density only nears its top, as they run to either infinity. A
  /// parameter on its bound looks so.
  std::vector<std::size_t> edges;
  /// `x`, with those pulled in to where the density has just begun to fall.
  std::vector<double> inner;
  /// For each flat direction, a distant point that is as high as `x`.
  std::vector<std::vector<double>> ridge_points;
  /// The columns of a root of the inverse curvature, with the edges and the ridges held still.
  Axes axes;
};

Mode survey(Target& target, const Optimum& optimum);

struct Peak {
  std::vector<double> x;
  double log_density;
  std::size_t climbs;  ///< that ended here
};

/// Groups the ends of climbs, which come highest first, unless a valley lies between them. With
/// `ridged`, ends of one height count as one too, since a curved ridge leaves the straight line.
std::vector<Peak> distinct_peaks(Target& target, std::span<const Optimum> ends, bool ridged);

}  // namespace kermack::infer
