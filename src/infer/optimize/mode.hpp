// Examining an optimum: the bounds that it lies on, its flat ridges, and the curvature in the
// remaining directions.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/optimize/slice.hpp"

namespace kermack::infer {

struct Mode {
  std::vector<double> x;
  double log_density = 0;
  /// This is false if higher points are near, or the optimisation ended at a jump in the density.
  /// The fields below are then empty.
  bool reached = false;

  /// Along these coordinates, the density only approaches its maximum as the coordinate runs to
  /// plus or minus infinity. That is how a parameter on its bound appears on the unconstrained
  /// scale.
  std::vector<std::size_t> edges;
  /// This is `x`, with the coordinates in `edges` moved inwards to where the density has just begun
  /// to fall.
  std::vector<double> inner;
  /// For each flat direction, this has a distant point whose density is as high as at `x`.
  std::vector<std::vector<double>> ridge_points;
  /// These are the columns of a root of the inverse curvature, with the edges and ridges held
  /// fixed.
  Axes axes;
};

Mode survey(Target& target, const Optimum& optimum);

struct Peak {
  std::vector<double> x;
  double log_density;
  /// This many optimisations ended here.
  std::size_t climbs;
};

/// Groups the end points of optimisations, which must be sorted highest first. Two belong to one
/// peak unless the density dips on the line between them. With `ridged`, ends of equal density are
/// grouped too, since a curved ridge leaves that line.
std::vector<Peak> distinct_peaks(Target& target, std::span<const Optimum> ends, bool ridged);

}  // namespace kermack::infer
