// Substitution: copying expressions with some nodes replaced.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "expr/graph.hpp"

namespace kermack::expr {

/// Copies nodes of `from` into `to`, which may be the same graph, and folds constants as it goes. A
/// branch whose condition folds to false is never visited. It does not recurse, so expressions may
/// have any depth.
class Rewriter {
 public:
  /// A rule is called on each node before that node's operands are visited. If it returns a node,
  /// that node replaces the original.
  using Rule = std::function<std::optional<Id>(Id)>;

  Rewriter(const Graph& from, Graph& to, Rule rule = {});

  /// Replaces particular nodes, as if the rule had returned `replacement` for them.
  void replace(Id node, Id replacement);
  void replace(std::span<const Id> nodes, std::span<const Id> replacements);
  /// Forgets every replacement and copy. The cost is proportional to their number, and not to the
  /// size of the graph.
  void reset();

  Id operator()(Id root);
  std::vector<Id> operator()(std::span<const Id> roots);

 private:
  [[nodiscard]] bool known(Id id) const;
  bool visit(Id id);

  const Graph& from_;
  Graph& to_;
  Rule rule_;
  std::vector<Id> copies_;
  std::vector<Id> touched_;
  std::vector<Id> pending_;
  std::vector<Id> operands_;
};

/// Returns a rule for rewriting within one graph. It leaves unchanged every node that reads none of
/// `spaces`, which is a bit mask.
Rewriter::Rule only_within(const Graph& graph, std::uint32_t spaces);

}  // namespace kermack::expr
