// A product taken apart into its factors.
#pragma once

#include <vector>

#include "expr/graph.hpp"

namespace kermack::expr {

struct Factor {
  Id node;
  bool divides;

  bool operator==(const Factor&) const = default;
};

struct Product {
  double coefficient = 1;
  std::vector<Factor> factors;
};

/// Appends the factors of `id` to `product`, descending into the products, quotients and negations
/// for which `open(node)` holds. The depth is limited, because a product with shared operands can
/// expand to exponentially many factors.
template <class Open>
void gather_factors(const Graph& graph, Id id, Product& product, const Open& open,
                    bool divides = false, int depth = 0) {
  constexpr int deepest = 8;
  const Op op = graph.op(id);
  if (op == Op::constant) {
    const double value = graph.value(id);
    product.coefficient = divides ? product.coefficient / value : product.coefficient * value;
  } else if (depth == deepest || (op != Op::multiply && op != Op::divide && op != Op::negate) ||
             !open(id)) {
    product.factors.push_back({id, divides});
  } else if (op == Op::negate) {
    product.coefficient = -product.coefficient;
    gather_factors(graph, graph.operand(id, 0), product, open, divides, depth + 1);
  } else {
    gather_factors(graph, graph.operand(id, 0), product, open, divides, depth + 1);
    gather_factors(graph, graph.operand(id, 1), product, open, divides != (op == Op::divide),
                   depth + 1);
  }
}

/// Returns `start` times the factors, using a single division.
inline Id multiply_out(Graph& graph, Id start, std::span<const Factor> factors) {
  Id divisor = Graph::one;
  for (const Factor& factor : factors) {
    Id& side = factor.divides ? divisor : start;
    side = graph.apply(Op::multiply, side, factor.node);
  }
  return graph.apply(Op::divide, start, divisor);
}

}  // namespace kermack::expr
