#include "ode/instant.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "expr/value.hpp"

namespace kermack::ode {

std::vector<expr::Id> at_instant(expr::Graph& graph, std::span<const expr::Id> roots, expr::Id time,
                                 double span) {
  using expr::Id;
  using expr::Op;
  using expr::Value;
  const std::uint32_t time_bit = graph.spaces(time);
  std::vector<Id> found(roots.begin(), roots.end());
  if (std::ranges::none_of(roots, [&](Id id) { return (graph.spaces(id) & time_bit) != 0; }))
    return found;
  const Value now(graph, time);
  const Value width = instant_width(1, 0) * abs(now) + instant_width(0, span);
  // Each node has three versions: at the time itself, at the start of the instant and at its end.
  using Versions = std::array<Id, 3>;
  std::unordered_map<Id, Versions> made{
      {time, {time, (now - width).id(graph), (now + width).id(graph)}}};
  const auto version = [&](Id id, std::size_t which) {
    const auto known = made.find(id);
    return known == made.end() ? id : known->second[which];
  };
  for (const Id id : expr::reachable(graph, roots)) {
    if ((graph.spaces(id) & time_bit) == 0 || id == time) continue;
    const bool of_time = graph.spaces(id) == time_bit;
    const std::vector<Id> operands(graph.operands(id).begin(), graph.operands(id).end());
    const auto rebuilt = [&](std::size_t which) {
      std::vector<Id> own = operands;
      for (Id& operand : own) operand = version(operand, which);
      return Value(graph, graph.rebuild(graph, id, own));
    };
    const Op op = graph.op(id);
    Value same;
    if (!of_time) {
      same = rebuilt(0);
    } else if (op == Op::less) {
      same = min(rebuilt(0), min(rebuilt(1), rebuilt(2)));
    } else if (op == Op::less_equal || op == Op::floor) {
      same = max(rebuilt(0), max(rebuilt(1), rebuilt(2)));
    } else if (op == Op::equal) {
      const auto is_below = [&](std::size_t which) {
        return Value(graph, version(operands[0], which)) <
               Value(graph, version(operands[1], which));
      };
      same = max(rebuilt(0), abs(is_below(1) - is_below(2)));
    } else {
      made[id] = {rebuilt(0).id(graph), rebuilt(1).id(graph), rebuilt(2).id(graph)};
      continue;
    }
    made[id].fill(same.id(graph));
  }
  for (Id& id : found) id = version(id, 0);
  return found;
}

}  // namespace kermack::ode
