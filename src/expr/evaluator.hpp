// An interpreter for expressions. It runs code that is needed only once for each draw, and is the
// reference that generated code is tested against.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "expr/function.hpp"

namespace kermack::expr {

/// An evaluator keeps no reference to the graph. Each thread needs its own copy, and copies share
/// their instructions.
class Evaluator {
 public:
  Evaluator(const Graph& graph, std::span<const Output> outputs);

  /// Computes the outputs without allocating. Returns false if a routine failed.
  bool run(const Arrays& arrays, Routines* routines = nullptr);

 private:
  struct Instruction;
  struct Program;
  bool execute(const Instruction& instruction, const Arrays& arrays, Routines* routines);

  std::shared_ptr<const Program> program_;
  std::vector<double> slots_;
};

/// Returns the values of `nodes`, where `spaces[s]` holds the inputs of space `s`. Use an
/// `Evaluator` for anything that is computed repeatedly.
std::vector<double> evaluate(const Graph& graph, std::span<const Id> nodes,
                             const std::vector<std::vector<double>>& spaces);

}  // namespace kermack::expr
