#include "engine/predictive/replay.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace kermack::engine {
namespace {

std::vector<CurveSet::Curve> summed_by_group(expr::Graph& graph,
                                             const std::vector<CurveSet::Curve>& elements) {
  std::vector<CurveSet::Curve> sums;
  std::map<std::string, std::vector<expr::Id>> terms;
  for (const CurveSet::Curve& each : elements) {
    if (!terms.contains(each.group)) sums.push_back({each.kind, each.group, each.group});
    terms[each.group].push_back(each.value);
  }
  for (CurveSet::Curve& sum : sums) sum.value = graph.sum(terms[sum.group]);
  return sums;
}

}  // namespace

Ensemble::Ensemble(std::size_t quantities, std::size_t draws)
    : draws_(draws), values_(quantities * draws, NAN) {}

void Ensemble::store(std::size_t draw, std::size_t first, std::span<const double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) values_[(first + i) * draws_ + draw] = values[i];
}

model::SolveFailures for_each_solution(
    const model::Simulator& simulator, const Points& points, const Execution& execution,
    const std::function<void(std::size_t, const model::Simulator&)>& visit) {
  // Neighbouring draws share cache lines in an ensemble, so one thread takes them together.
  constexpr std::size_t batch = 16;
  const std::size_t batches = (points.size() + batch - 1) / batch;
  std::vector<std::optional<model::Simulator>> copies(std::min(execution.threads, batches));
  std::vector<model::SolveFailures> failures(batches);
  execution.run("simulating", batches, [&](std::size_t b, std::size_t worker) {
    std::optional<model::Simulator>& slot = copies[worker];
    model::Simulator& own = slot ? *slot : slot.emplace(simulator);
    for (std::size_t i = b * batch; i < std::min((b + 1) * batch, points.size()); ++i) {
      if (own.run(points[i])) {
        visit(i, own);
      } else if (failures[b].count++ == 0) {
        failures[b].first_cause = own.failure();
      }
    }
  });
  model::SolveFailures all;
  for (const model::SolveFailures& each : failures) {
    if (all.count == 0) all.first_cause = each.first_cause;
    all.count += each.count;
  }
  return all;
}

CurveSet::CurveSet(model::Definition from, bool strata) : definition(std::move(from)) {
  for (std::uint32_t i = 0; i < definition.compartments.size(); ++i) {
    const model::Compartment& each = definition.compartments[i];
    if (each.hidden) continue;
    curves.push_back(
        {Kind::compartment, each.name, each.group, definition.graph.input(model::state_space, i)});
  }
  for (const model::Flow& each : definition.flows) {
    curves.push_back({Kind::flow, each.name, each.group, each.rate});
  }
  if (!strata) curves = summed_by_group(definition.graph, curves);
  for (const model::Quantity& each : definition.curves) {
    curves.push_back({Kind::reported, each.name, each.group, each.value});
  }
}

std::vector<expr::Id> CurveSet::nodes() const {
  std::vector<expr::Id> values;
  values.reserve(curves.size());
  for (const Curve& curve : curves) values.push_back(curve.value);
  return values;
}

}  // namespace kermack::engine
