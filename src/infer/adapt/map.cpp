#include "infer/adapt/map.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "infer/vectors.hpp"

namespace kermack::infer {

void Cloud::add(std::span<const double> x, std::span<const double> by_x) {
  points.insert(points.end(), x.begin(), x.end());
  gradients.insert(gradients.end(), by_x.begin(), by_x.end());
}

void Cloud::add(const Cloud& other) {
  add(other.points, other.gradients);
}

Cloud Cloud::part(std::size_t begin, std::size_t end, std::size_t most) const {
  Cloud result{dimension};
  const std::size_t count = std::min(most, end - begin);
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t index = begin + k * (end - begin) / count;
    result.add(point(index), gradient(index));
  }
  return result;
}

void Cloud::centre() {
  const std::size_t count = size();
  for (const std::span<double> values : {std::span(points), std::span(gradients)}) {
    std::vector<double> sum(dimension);
    const auto row = [&](std::size_t k) { return values.subspan(k * dimension, dimension); };
    for (std::size_t k = 0; k < count; ++k) add_scaled(sum, 1, row(k));
    for (std::size_t k = 0; k < count; ++k) add_scaled(row(k), -1.0 / count, sum);
  }
}

Cloud mapped(const Map& map, const Cloud& cloud) {
  Cloud result{cloud.dimension};
  std::vector<double> z(cloud.dimension);
  std::vector<double> x(cloud.dimension);
  std::vector<double> by_z(cloud.dimension);
  std::vector<double> scratch(map.scratch_size());
  for (std::size_t k = 0; k < cloud.size(); ++k) {
    map.inverse(cloud.point(k), z);
    map.forward(z, x, scratch);
    map.pull_back(cloud.gradient(k), by_z, scratch);
    result.add(z, by_z);
  }
  return result;
}

double roughness(const Map& map, const Cloud& cloud) {
  Cloud seen = mapped(map, cloud);
  const double steepness = dot(seen.gradients, seen.gradients);
  seen.centre();
  const double result = std::sqrt(dot(seen.points, seen.points) * steepness) / seen.points.size();
  return std::isfinite(result) ? result : std::numeric_limits<double>::infinity();
}

}  // namespace kermack::infer
