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

/// The bounds are the true range, to rounding, if the expression reads the ranging input once.
/// Otherwise they may be wider. One object serves one thread, and keeps no reference to the graph.
class Enclosure {
 public:
  /// `ranging` is an input that is alone in its space among those that `root` reads. There must be
  /// no calls.
  Enclosure(const Graph& graph, Id root, Id ranging);

  /// Reads all the other inputs. Neither this nor `over` allocates.
  void bind(const Arrays& arrays);
  Interval over(double from, double to);
  double at(double x) { return over(x, x).lower; }

 private:
  struct Instruction {
    Op op;
    std::uint32_t result;
    /// Slots, except that an input has its space and index here.
    std::uint32_t a = 0, b = 0, c = 0;
  };

  std::vector<Instruction> fixed_;
  std::vector<Instruction> ranging_;
  std::vector<Interval> slots_;  // the first holds the ranging input
  std::uint32_t root_ = 0;
};

}  // namespace kermack::expr
