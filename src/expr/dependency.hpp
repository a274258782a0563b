// Dependency analysis: which parts of an expression can be computed beforehand, and the fewest
// values through which it depends on its inputs.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "expr/graph.hpp"

namespace kermack::expr {

/// Returns the largest subexpressions of `roots` for which `outside` holds, in the order of their
/// ids. Constants are left out. These are the parts that can be computed beforehand.
std::vector<Id> frontier(const Graph& graph, std::span<const Id> roots,
                         const std::function<bool(Id)>& outside);

/// Returns expressions of the same value with each product regrouped, so that the factors that read
/// none of the `varying` spaces (a bit mask) form one subexpression. For example,
/// `beta * S * I / N` becomes `(beta / N) * S * I`.
std::vector<Id> group_fixed_factors(Graph& graph, std::span<const Id> roots, std::uint32_t varying);

/// Returns a smallest set of nodes that separates `roots` from every input and call, so that the
/// roots are a function of these nodes alone. Among sets of that size, it is the nearest to
/// `roots`.
std::vector<Id> narrowest_cut(const Graph& graph, std::span<const Id> roots);

/// Returns the indexes of the elements of one input space that `roots` read, in ascending order.
std::vector<std::uint32_t> elements_read(const Graph& graph, std::span<const Id> roots,
                                         std::uint32_t space);

}  // namespace kermack::expr
