#include "expr/derivative.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "expr/partial.hpp"
#include "expr/value.hpp"

namespace kermack::expr {
namespace {

/// The terms of one derivative, summed at the end so that long sums become one `dot`.
class Terms {
 public:
  void add(Graph& graph, Partial derivative, Id change) {
    if (derivative.condition != Graph::one) {
      const Id product = graph.apply(Op::multiply, derivative.factor, change);
      change = graph.apply(Op::select, derivative.condition, product, Graph::zero);
      derivative.factor = Graph::one;
    }
    factors_.push_back(derivative.factor);
    changes_.push_back(change);
  }
  Id total(Graph& graph) const { return graph.dot(factors_, changes_); }

 private:
  std::vector<Id> factors_;
  std::vector<Id> changes_;
};

/// The tangent of `node`, given that of each operand.
template <class TangentOf>
Id push_forward(Graph& graph, Id node, const TangentOf& tangent_of) {
  if (graph.op(node) == Op::select) {
    return graph.apply(Op::select, graph.operand(node, 0), tangent_of(graph.operand(node, 1)),
                       tangent_of(graph.operand(node, 2)));
  }
  Terms terms;
  for (std::size_t place = 0; place < graph.operands(node).size(); ++place) {
    const Id change = tangent_of(graph.operand(node, place));
    if (change != Graph::zero) terms.add(graph, partial(graph, node, place), change);
  }
  return terms.total(graph);
}

enum class Role : std::uint8_t { still, moving, independent };

std::vector<Role> find_roles(const Graph& graph, std::span<const Id> order,
                             std::span<const Id> by) {
  std::vector<Role> roles(graph.size(), Role::still);
  for (const Id id : by) roles[id] = Role::independent;
  for (const Id id : order) {
    if (roles[id] != Role::still || graph.op(id) == Op::frozen || is_comparison(graph.op(id))) {
      continue;
    }
    for (const Id operand : graph.operands(id)) {
      if (roles[operand] != Role::still) roles[id] = Role::moving;
    }
  }
  return roles;
}

/// An adjoint that counts only where `condition` holds. The condition travels down a branch with
/// it, because zeroing the adjoint at the `select` would leave zero times NaN further down.
struct Masked {
  Id value;
  Id condition;
};

class Reverse {
 public:
  Reverse(Graph& graph, std::span<const Id> order, std::span<const Id> by)
      : graph_(graph), roles_(find_roles(graph, order, by)), list_of_(graph.size()), lists_(1) {}

  void contribute(Id node, Id factor, Masked adjoint) {
    if (roles_[node] == Role::still || factor == Graph::zero || adjoint.value == Graph::zero ||
        adjoint.condition == Graph::zero) {
      return;
    }
    if (list_of_[node] == 0) {
      list_of_[node] = static_cast<std::uint32_t>(lists_.size());
      lists_.emplace_back();
    }
    lists_[list_of_[node]].push_back({factor, adjoint});
  }

  void pull_back(Id node) {
    if (roles_[node] != Role::moving) return;
    if (graph_.op(node) == Op::call) return pull_back_call(node);
    if (list_of_[node] == 0) return;
    if (graph_.op(node) == Op::result) {
      const Id call = graph_.operand(node, 0);
      std::vector<Id>& adjoints = result_adjoints_[call];
      adjoints.resize(graph_.index(call), Graph::zero);
      adjoints[graph_.index(node)] = unmasked(node);
      return;
    }
    const Masked adjoint = gather(node);
    for (std::size_t place = 0; place < graph_.operands(node).size(); ++place) {
      const Id operand = graph_.operand(node, place);
      if (roles_[operand] == Role::still) continue;
      const Partial derivative = partial(graph_, node, place);
      contribute(operand, derivative.factor,
                 {adjoint.value, all_of(adjoint.condition, derivative.condition)});
    }
    lists_[list_of_[node]] = {};
  }

  Id unmasked(Id node) {
    const Masked adjoint = gather(node);
    return graph_.apply(Op::select, adjoint.condition, adjoint.value, Graph::zero);
  }

 private:
  struct Contribution {
    Id factor;
    Masked adjoint;
  };

  Id all_of(Id a, Id b) {
    if (a == Graph::one || a == b) return b;
    return b == Graph::one ? a : graph_.apply(Op::select, a, b, Graph::zero);
  }

  Id any_of(std::span<const Contribution> list) {
    std::vector<Id> conditions;
    for (const Contribution& each : list) {
      if (each.adjoint.condition == Graph::one) return Graph::one;
      conditions.push_back(each.adjoint.condition);
    }
    if (std::equal(conditions.begin() + 1, conditions.end(), conditions.begin())) {
      return conditions.front();
    }
    for (Id& condition : conditions) {
      condition = graph_.apply(Op::select, condition, Graph::one, Graph::zero);
    }
    return graph_.sum(conditions);
  }

  Masked gather(Id node) {
    const std::vector<Contribution>& list = lists_[list_of_[node]];
    if (list.empty()) return {Graph::zero, Graph::one};
    const Id condition = any_of(list);
    Terms terms;
    // The terms are taken in reverse, which restores the order of the strata.
    for (auto each = list.rbegin(); each != list.rend(); ++each) {
      const Id own = each->adjoint.condition;
      terms.add(graph_, {each->factor, own == condition ? Graph::one : own}, each->adjoint.value);
    }
    return {terms.total(graph_), condition};
  }

  void pull_back_call(Id call) {
    const auto found = result_adjoints_.find(call);
    if (found == result_adjoints_.end()) return;
    const Id pullback = graph_.pullback(call, found->second);
    for (std::uint32_t place = 0; place < graph_.operands(call).size(); ++place) {
      const Id adjoint = graph_.result(pullback, place);
      contribute(graph_.operand(call, place), Graph::one, {adjoint, Graph::one});
    }
  }

  Graph& graph_;
  std::vector<Role> roles_;
  std::vector<std::uint32_t> list_of_;  // 0, the empty list, until something is contributed
  std::vector<std::vector<Contribution>> lists_;
  std::map<Id, std::vector<Id>> result_adjoints_;
};

}  // namespace

std::vector<Id> tangents(Graph& graph, std::span<const Id> outputs, std::span<const Id> by,
                         std::span<const Id> directions) {
  const std::vector<Id> order = reachable(graph, outputs);
  const std::vector<Role> roles = find_roles(graph, order, by);
  std::vector<Id> tangent(graph.size(), Graph::zero);
  for (std::size_t i = 0; i < by.size(); ++i) tangent[by[i]] = directions[i];
  for (const Id id : order) {
    if (roles[id] == Role::moving) {
      tangent[id] = push_forward(graph, id, [&](Id operand) { return tangent[operand]; });
    }
  }
  std::vector<Id> found;
  found.reserve(outputs.size());
  for (const Id output : outputs) found.push_back(tangent[output]);
  return found;
}

std::vector<Id> adjoints(Graph& graph, std::span<const Id> outputs, std::span<const Id> weights,
                         std::span<const Id> by) {
  const std::vector<Id> order = reachable(graph, outputs);
  Reverse reverse(graph, order, by);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    reverse.contribute(outputs[i], Graph::one, {weights[i], Graph::one});
  }
  for (auto id = order.rbegin(); id != order.rend(); ++id) reverse.pull_back(*id);
  std::vector<Id> found;
  found.reserve(by.size());
  for (const Id id : by) found.push_back(reverse.unmasked(id));
  return found;
}

std::vector<JacobianEntry> jacobian(Graph& graph, std::span<const Id> outputs,
                                    std::span<const Id> by) {
  using SparseRow = std::vector<std::pair<std::uint32_t, Id>>;
  const std::vector<Id> order = reachable(graph, outputs);
  const std::vector<Role> roles = find_roles(graph, order, by);
  std::map<Id, SparseRow> rows;
  for (std::uint32_t column = 0; column < by.size(); ++column) {
    rows[by[column]] = {{column, Graph::one}};
  }
  for (const Id id : order) {
    if (roles[id] != Role::moving) continue;
    std::map<std::uint32_t, Terms> columns;
    for (std::size_t place = 0; place < graph.operands(id).size(); ++place) {
      const Id operand = graph.operand(id, place);
      if (roles[operand] == Role::still) continue;
      const Partial derivative = partial(graph, id, place);
      for (const auto& [column, change] : rows[operand])
        columns[column].add(graph, derivative, change);
    }
    SparseRow& row = rows[id];
    for (const auto& [column, terms] : columns) {
      const Id total = terms.total(graph);
      if (total != Graph::zero) row.emplace_back(column, total);
    }
  }
  std::vector<JacobianEntry> entries;
  for (std::uint32_t row = 0; row < outputs.size(); ++row) {
    for (const auto& [column, value] : rows[outputs[row]]) entries.push_back({row, column, value});
  }
  return entries;
}

}  // namespace kermack::expr
