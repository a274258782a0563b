// What the parts of this folder share to build on a definition's graph.
#pragma once

#include <span>
#include <vector>

#include "expr/value.hpp"
#include "model/spec/definition.hpp"

namespace kermack::model {

/// Spaces beyond those of a definition.
enum WorkSpace : std::uint32_t {
  free_space = column_space + 1,
  centring_space,  ///< 1 for each hierarchical parameter that is centred
  result_space,
  gradient_space,
  argument_space,
  constant_slot_space,
  moving_slot_space,
};

/// All that changes from row to row.
constexpr std::uint32_t row_spaces =
    (1U << time_space) | (1U << state_space) | (1U << amount_space) | (1U << column_space);

inline std::vector<expr::Value> values_of(expr::Graph& graph, std::span<const expr::Id> nodes) {
  std::vector<expr::Value> values;
  values.reserve(nodes.size());
  for (const expr::Id id : nodes) values.emplace_back(graph, id);
  return values;
}

/// For arrays that a function only reads.
inline double* as_input(std::span<const double> values) {
  return const_cast<double*>(values.data());
}

}  // namespace kermack::model
