// The path of every state in one draw, as the checks read it.
#pragma once

#include <span>
#include <vector>

namespace kermack::analysis {

struct StatePaths {
  std::span<const double> times;                ///< ascending, from the start
  std::vector<std::span<const double>> states;  ///< for each state, its value at each time
};

}  // namespace kermack::analysis
