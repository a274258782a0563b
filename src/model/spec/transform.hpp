// The map from free coordinates, which range over all reals, to the parameters as declared.
#pragma once

#include <cstdint>
#include <vector>

#include "expr/graph.hpp"

namespace kermack::model {

/// Free coordinates keep the order of the parameters; a simplex has none for its last member.
struct Transform {
  // Of the free coordinates and the centring flags.
  std::vector<expr::Id> parameters;
  expr::Id log_jacobian = 0;

  std::vector<expr::Id> free;  ///< of the parameters and the centring flags

  /// One of each for each flag: the parameter, its free coordinate, and the width that its prior
  /// has in that coordinate when it is centred (of the parameters).
  std::vector<std::uint32_t> hierarchical;
  std::vector<std::uint32_t> coordinates;
  std::vector<expr::Id> scales;
};

}  // namespace kermack::model
