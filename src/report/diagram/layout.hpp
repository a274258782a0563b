// A layered layout of a directed graph, after Sugiyama, Tagawa and Toda (1981). It has a direction
// of flow ("along") and one across it, and the caller decides which way each points.
#pragma once

#include <cstddef>
#include <vector>

namespace kermack::report {

struct Place {
  /// The length is measured along the direction of flow, and the breadth across it.
  double length = 0;
  double breadth = 0;
  /// A greater weight pulls the neighbours more strongly into line with this place.
  double weight = 1;
  /// `lay_out` sets these two coordinates of the centre.
  double along = 0;
  double across = 0;
};

struct Route {
  std::size_t from;
  /// A route may end at the node where it starts.
  std::size_t to;
  Place label;
  /// `lay_out` fills this with the room kept for the route in each layer between its ends, in order
  /// from `from` to `to`. The label's place is one of them.
  std::vector<Place> stops;
};

struct Layout {
  std::vector<Place> nodes;
  std::vector<Route> routes;
  double length = 0;
  double breadth = 0;
};

/// Sets the positions and the overall size, so that no two nodes, labels or stops overlap. `gap` is
/// the distance between layers.
void lay_out(Layout& layout, double gap);

}  // namespace kermack::report
