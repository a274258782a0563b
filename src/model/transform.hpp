// The map from free coordinates, which range over all reals, to the parameters as declared.
#pragma once

#include <span>
#include <vector>

#include "model/prior_blocks.hpp"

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

/// The log Jacobian of `shift + scale * z`. It is minus infinity once the scale is so small that
/// rounding would lose z: the density would be level in z there, and trap a chain.
expr::Value affine_log_jacobian(expr::Value shift, expr::Value scale);

Transform make_transform(expr::Graph& graph, std::span<const Block> blocks);

}  // namespace kermack::model
