// The plan of a generated function: its expression trees, ordered into straight-line code and
// loops.
//
// The graph has every row and stratum written out. Cutting it at shared nodes leaves many trees of
// the same shape, and trees of one shape that do not depend on each other roll back into one loop.
// So the amount of code follows the number of shapes, not the size of the model.
#pragma once

#include <compare>
#include <span>
#include <vector>

#include "expr/function.hpp"
#include "jit/kernel.hpp"

namespace kermack::jit {

/// The scratch array is numbered after the arrays of the spaces. It starts with `zero_slots` zeros.
constexpr std::uint32_t scratch_array = std::tuple_size_v<expr::Arrays>;
constexpr std::uint32_t zero_slots = 16;
constexpr std::uint32_t no_task = ~0U;

/// One step of a tree in postfix order. A leaf is `Op::constant`, or `Op::input` for any load.
struct Item {
  expr::Op op;
  std::uint32_t array = 0;
  bool wide = false;

  bool operator==(const Item&) const = default;
};

struct Shape {
  enum class Kind : std::uint8_t { tree, weighted_sum, dot, routine };
  Kind kind = Kind::tree;
  bool wide = false;
  std::uint32_t target_array = scratch_array;
  /// The items are used only for the kind `tree`.
  std::vector<Item> items;

  bool operator==(const Shape&) const = default;
};

struct Task {
  std::uint32_t shape;
  expr::Id node;
  /// This is the offset of the result in the target array. A routine's arguments start there.
  std::uint32_t target = 0;
  /// Whether the task computes an output or an argument, so that its target is fixed beforehand.
  bool placed = false;
  /// Whether the result is read from memory later, and so has to be stored.
  bool escapes = false;
  std::vector<expr::Id> leaves;
  /// These tasks must run before this one.
  std::vector<std::uint32_t> needs;
};

struct Step {
  /// A `pack` is a group of trees that fits in one vector, and is computed side by side in
  /// straight-line code.
  enum class Kind : std::uint8_t { pack, loop, other };
  Kind kind;
  /// All tasks of a step have the same shape.
  std::vector<std::uint32_t> tasks;
  /// Packs of the same block pass values in registers, and not through memory.
  std::uint32_t block = 0;
};

struct Plan {
  std::uint32_t lanes = 1;
  /// This is the number of trees that one vector computes side by side.
  std::uint32_t width = 1;
  std::vector<Shape> shapes;
  std::vector<Task> tasks;
  /// For each node, this gives the task that stores it in scratch, or `no_task`.
  std::vector<std::uint32_t> task_of;
  std::vector<Step> steps;
  std::uint32_t scratch_size = zero_slots;

  /// Returns the offset in scratch of a computed node.
  [[nodiscard]] std::uint32_t slot(const expr::Graph& graph, expr::Id node) const;
  /// Returns the offset of a tree's leaf in its array.
  [[nodiscard]] std::uint32_t offset(const expr::Graph& graph, expr::Id leaf, bool wide) const;
  /// Reserves scratch for `count` numbers, and returns its offset, a multiple of `alignment`.
  std::uint32_t allocate(std::size_t count, std::uint32_t alignment);
};

/// These are the two phases of `make_plan`.
void cut_into_tasks(const expr::Graph& graph, std::span<const expr::Output> outputs,
                    std::uint32_t wide_spaces, Plan& plan);
void schedule(const expr::Graph& graph, Plan& plan);

Plan make_plan(const expr::Graph& graph, std::span<const expr::Output> outputs,
               const Options& options, std::uint32_t width);

}  // namespace kermack::jit
