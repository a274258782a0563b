#include "expr/rewriter.hpp"

#include <limits>

namespace kermack::expr {
namespace {

constexpr Id unseen = std::numeric_limits<Id>::max();
// This marks a node that the rule did not replace, and whose operands are still being copied.
constexpr Id opened = unseen - 1;

}  // namespace

Rewriter::Rewriter(const Graph& from, Graph& to, Rule rule)
    : from_(from), to_(to), rule_(std::move(rule)) {}

bool Rewriter::known(Id id) const {
  return copies_[id] < opened;
}

void Rewriter::replace(Id node, Id replacement) {
  if (node >= copies_.size()) copies_.resize(node + 1, unseen);
  if (copies_[node] == unseen) touched_.push_back(node);
  copies_[node] = replacement;
}

void Rewriter::replace(std::span<const Id> nodes, std::span<const Id> replacements) {
  for (std::size_t i = 0; i < nodes.size(); ++i) replace(nodes[i], replacements[i]);
}

void Rewriter::reset() {
  for (const Id id : touched_) copies_[id] = unseen;
  touched_.clear();
}

/// Returns true once the node has been copied. Otherwise it queues the operands that it needs
/// first.
bool Rewriter::visit(Id id) {
  if (copies_[id] == unseen) {
    replace(id, rule_ ? rule_(id).value_or(opened) : opened);
  }
  if (known(id)) return true;

  std::span<const Id> needed = from_.operands(id);
  if (from_.op(id) == Op::select) {
    if (!known(needed[0])) {
      needed = needed.first(1);
    } else if (to_.is_constant(copies_[needed[0]])) {
      needed = needed.subspan(copies_[needed[0]] != Graph::zero ? 1 : 2, 1);
    }
  }
  const std::size_t waiting = pending_.size();
  for (auto operand = needed.rbegin(); operand != needed.rend(); ++operand) {
    if (!known(*operand)) pending_.push_back(*operand);
  }
  if (pending_.size() > waiting) return false;

  operands_.clear();
  for (const Id operand : needed) operands_.push_back(copies_[operand]);
  const bool branch_taken = from_.op(id) == Op::select && operands_.size() == 1;
  copies_[id] = branch_taken ? operands_[0] : to_.rebuild(from_, id, operands_);
  return true;
}

Id Rewriter::operator()(Id root) {
  if (root >= copies_.size()) copies_.resize(root + 1, unseen);
  pending_.assign(1, root);
  while (!pending_.empty()) {
    if (visit(pending_.back())) pending_.pop_back();
  }
  return copies_[root];
}

std::vector<Id> Rewriter::operator()(std::span<const Id> roots) {
  std::vector<Id> copies;
  copies.reserve(roots.size());
  for (const Id root : roots) copies.push_back((*this)(root));
  return copies;
}

Rewriter::Rule only_within(const Graph& graph, std::uint32_t spaces) {
  return [&graph, spaces](Id id) {
    return (graph.spaces(id) & spaces) == 0 ? std::optional(id) : std::nullopt;
  };
}

}  // namespace kermack::expr
