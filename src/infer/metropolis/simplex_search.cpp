#include "infer/metropolis/simplex_search.hpp"

#include <algorithm>
#include <cmath>

#include "infer/vectors.hpp"

namespace kermack::infer {

Vertex simplex_search(Target& target, const std::vector<double>& start, std::size_t budget) {
  const std::size_t size = start.size();
  std::size_t calls = 0;
  // The point `share` of the way from `from` to `to`.
  const auto between = [&](std::vector<double> from, const std::vector<double>& to, double share) {
    for (std::size_t i = 0; i < size; ++i) from[i] += share * (to[i] - from[i]);
    ++calls;
    const double value = checked_log_density(target, from);
    return Vertex{std::move(from), value};
  };
  std::vector<Vertex> corners{between(start, start, 0)};
  if (!std::isfinite(corners[0].log_density)) return corners[0];
  for (std::size_t i = 0; i < size; ++i) {
    std::vector<double> moved = start;
    moved[i] += std::max(0.5, 0.1 * std::abs(start[i]));
    corners.push_back(between(start, moved, 1));
  }
  while (true) {
    std::stable_sort(corners.begin(), corners.end(), [](const Vertex& a, const Vertex& b) {
      return a.log_density > b.log_density;
    });
    Vertex& worst = corners.back();
    if (calls >= budget || corners[0].log_density - worst.log_density < 0.5) return corners[0];
    std::vector<double> centre(size);
    for (std::size_t k = 0; k < size; ++k) add_scaled(centre, 1.0 / size, corners[k].x);
    const Vertex mirrored = between(centre, worst.x, -1);
    if (mirrored.log_density > corners[0].log_density) {
      const Vertex further = between(centre, worst.x, -2);
      worst = further.log_density > mirrored.log_density ? further : mirrored;
    } else if (mirrored.log_density > corners[size - 1].log_density) {
      worst = mirrored;
    } else if (const Vertex inner = between(centre, worst.x, 0.5);
               inner.log_density > worst.log_density) {
      worst = inner;
    } else {
      for (std::size_t k = 1; k <= size; ++k) corners[k] = between(corners[0].x, corners[k].x, 0.5);
    }
  }
}

}  // namespace kermack::infer
