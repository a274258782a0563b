// Solves in a loop, each from the end of the last, joined into one whose numbers change at knots.
#pragma once

#include <span>
#include <vector>

#include "model/spec/program.hpp"

namespace kermack::model {

/// One call of a program.
struct Leg {
  expr::Id call;
  std::vector<expr::Id> results;  ///< those that are read, other than as the next leg's start
  double delay = 0;               ///< from its own clock to that of its chain
};

struct CallChain {
  std::vector<Leg> legs;
  /// What the legs amount to. Its times are all of theirs, and may repeat.
  Routine routine;
};

/// Every call that `roots` depend on, in an order in which no chain reads a later one. With `join`,
/// a solve joins the one that it continues if their equations read no time and differ only in
/// numbers that no call affects. Adds nodes to `graph`.
std::vector<CallChain> find_chains(expr::Graph& graph, std::span<const Routine> routines,
                                   std::span<const expr::Id> roots, bool join);

}  // namespace kermack::model
