// The derivative of each operation by each of its operands.
#pragma once

#include "expr/graph.hpp"

namespace kermack::expr {

/// A partial derivative, which is `factor` where `condition` holds and exactly zero elsewhere.
struct Partial {
  Id factor;
  Id condition = Graph::one;
};

/// Returns the derivative of `node` with respect to its operand number `place`. The node must be a
/// `dot`, or an operation with a fixed number of operands.
Partial partial(Graph& graph, Id node, std::size_t place);

}  // namespace kermack::expr
