// What moves between the states of a model, whether it is written as flows or as derivatives.
#pragma once

#include <cstdint>
#include <vector>

#include "expr/product.hpp"
#include "model/spec/definition.hpp"

namespace kermack::analysis {

struct StateTransfer {
  std::uint32_t from;
  std::uint32_t to;
  expr::Id rate;
};

/// The flows with two ends, and every other term that one derivative loses and another gains.
/// `graph` is a copy of the definition's, and gets the rates of the latter.
std::vector<StateTransfer> find_transfers(expr::Graph& graph, const model::Definition& definition);

/// A node as a sum of products, with sums of states multiplied out. It is empty if that takes
/// over a few hundred terms.
std::vector<expr::Product> additive_terms(const expr::Graph& graph, expr::Id node);

/// Numbers that are merged into sets.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size);

  void merge(std::uint32_t a, std::uint32_t b);
  /// The lowest member of a number's set.
  std::uint32_t leader(std::uint32_t member);

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace kermack::analysis
