// A function from arrays to arrays, as the evaluator and the code generator take it.
#pragma once

#include <array>
#include <vector>

#include "expr/graph.hpp"

namespace kermack::expr {

struct Output {
  /// The number of the array to write. No input may read the same array.
  std::uint32_t space;
  std::vector<Id> nodes;
};

/// The arrays that a function reads and writes. Each is identified by its position here, which is
/// called its *space*. Outputs must not overlap inputs.
using Arrays = std::array<double*, 32>;

/// The external routines, such as ODE solves, that `call` and `pullback` nodes run. A method
/// returns false to report a failure, which abandons the evaluation of the whole function.
class Routines {
 public:
  virtual ~Routines() = default;
  virtual bool call(std::uint32_t routine, const double* arguments, double* results) = 0;
  /// Given the adjoints of the results of that routine's last call, writes the adjoints of its
  /// arguments to `by_argument`.
  virtual bool pullback(std::uint32_t routine, const double* adjoints, double* by_argument) = 0;
};

inline std::vector<Id> output_nodes(std::span<const Output> outputs) {
  std::vector<Id> all;
  for (const Output& output : outputs) {
    all.insert(all.end(), output.nodes.begin(), output.nodes.end());
  }
  return all;
}

/// Returns the nodes of elements 0, ..., count - 1 of an input space.
inline std::vector<Id> inputs(Graph& graph, std::uint32_t space, std::size_t count) {
  std::vector<Id> nodes(count);
  for (std::uint32_t i = 0; i < count; ++i) nodes[i] = graph.input(space, i);
  return nodes;
}

}  // namespace kermack::expr
