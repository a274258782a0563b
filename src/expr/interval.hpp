// Interval arithmetic: bounds on an expression while one of its inputs ranges over an interval.
#pragma once

#include <cstdint>
#include <vector>

#include "expr/function.hpp"

namespace kermack::expr {

/// The ends may be infinite. They are NaN where the expression has no value at all.
struct Interval {
  double lower = 0;
  double upper = 0;

  [[nodiscard]] double width() const { return upper - lower; }
  [[nodiscard]] bool contains(double x) const { return lower <= x && x <= upper; }
};

/// Computes bounds on an expression over an interval of one input. The bounds are the true range,
/// up to rounding, if the expression reads that input once, and may be wider otherwise. Each thread
/// needs its own object, which keeps no reference to the graph.
class Enclosure {
 public:
  /// `ranging` is the input that ranges over an interval. `root` must read no other input of the
  /// same space, and must contain no calls.
  Enclosure(const Graph& graph, Id root, Id ranging);

  /// Reads the values of all the other inputs. Neither this nor `over` allocates.
  void bind(const Arrays& arrays);
  Interval over(double from, double to);
  double at(double x) { return over(x, x).lower; }

 private:
  struct Instruction {
    Op op;
    std::uint32_t result;
    /// These are the operands' slots. For an input, they hold its space and index instead.
    std::uint32_t a = 0, b = 0, c = 0;
  };

  std::vector<Instruction> fixed_;
  std::vector<Instruction> ranging_;
  /// The first slot holds the ranging input.
  std::vector<Interval> slots_;
  std::uint32_t root_ = 0;
};

}  // namespace kermack::expr
