// Derivatives of expressions, as further expressions in the same graph.
#pragma once

#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace kermack::expr {

// In all these functions, `by` lists the independent variables, which are usually input nodes. A
// branch of `select` that is not taken adds nothing to a derivative, even where it is NaN.

/// Forward mode: returns the directional derivative of each output when `by[i]` changes at the rate
/// `directions[i]`. In each product that it creates, the factor that depends on a direction comes
/// second. It cannot differentiate through a call.
std::vector<Id> tangents(Graph& graph, std::span<const Id> outputs, std::span<const Id> by,
                         std::span<const Id> directions);

/// Reverse mode: returns the gradient of the sum of `weights[i] * outputs[i]`, treating the weights
/// as constants.
std::vector<Id> adjoints(Graph& graph, std::span<const Id> outputs, std::span<const Id> weights,
                         std::span<const Id> by);

struct JacobianEntry {
  /// The row is a position in `outputs`, and the column is a position in `by`.
  std::uint32_t row;
  std::uint32_t column;
  Id value;
};

/// Returns the derivatives that are not identically zero, ordered by row and then by column.
std::vector<JacobianEntry> jacobian(Graph& graph, std::span<const Id> outputs,
                                    std::span<const Id> by);

}  // namespace kermack::expr
