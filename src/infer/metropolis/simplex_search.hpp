// Maximising a density without its gradient.
#pragma once

#include <cstddef>
#include <vector>

#include "infer/target.hpp"

namespace kermack::infer {

struct Vertex {
  std::vector<double> x;
  double log_density = 0;
};

/// Nelder and Mead's method, until the simplex spans less than half a unit of log density or about
/// `budget` calls are spent. A start that is rejected is returned as it is.
Vertex simplex_search(Target& target, const std::vector<double>& start, std::size_t budget);

}  // namespace kermack::infer
