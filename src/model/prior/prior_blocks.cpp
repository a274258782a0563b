#include "model/prior/prior_blocks.hpp"

#include <stdexcept>

#include "expr/dependency.hpp"
#include "math/density.hpp"
#include "model/prior/car.hpp"
#include "model/spec/nodes.hpp"

namespace kermack::model {
namespace {

std::vector<Block> blocks_as_declared(const Definition& definition) {
  std::vector<const JointPrior*> led_by(definition.parameters.size());
  for (const JointPrior& joint : definition.joint_priors) led_by[joint.members.front()] = &joint;
  std::vector<Block> blocks;
  for (std::uint32_t i = 0; i < led_by.size(); ++i) {
    if (led_by[i] != nullptr) blocks.push_back({led_by[i]->members, nullptr, led_by[i]});
    if (definition.parameters[i].family) blocks.push_back({{i}, &definition.parameters[i]});
  }
  return blocks;
}

std::vector<std::uint32_t> parents_of(const expr::Graph& graph, const Block& block) {
  std::vector<expr::Id> reads = block.arguments();
  if (block.single != nullptr) {
    reads.push_back(block.single->lower.value_or(expr::Graph::zero));
    reads.push_back(block.single->upper.value_or(expr::Graph::zero));
  }
  std::erase_if(reads, [&](expr::Id id) { return graph.is_constant(id); });
  if (reads.empty()) return {};
  return expr::elements_read(graph, reads, parameter_space);
}

std::optional<expr::Value> bound_value(expr::Graph& graph, std::optional<expr::Id> bound) {
  return bound ? std::optional(expr::Value(graph, *bound)) : std::nullopt;
}

}  // namespace

std::vector<Block> prior_blocks(const Definition& definition) {
  const std::vector<Block> blocks = blocks_as_declared(definition);
  std::vector<std::vector<std::size_t>> children(definition.parameters.size());
  std::vector<std::size_t> waiting(blocks.size());
  std::vector<Block> ordered;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (const std::uint32_t parent : parents_of(definition.graph, blocks[i])) {
      children[parent].push_back(i);
      ++waiting[i];
    }
    if (waiting[i] == 0) ordered.push_back(blocks[i]);
  }
  ordered.reserve(blocks.size());
  for (std::size_t next = 0; next < ordered.size(); ++next) {
    for (const std::uint32_t member : ordered[next].members) {
      for (const std::size_t child : children[member]) {
        if (--waiting[child] == 0) ordered.push_back(blocks[child]);
      }
    }
  }
  if (ordered.size() < blocks.size()) throw std::logic_error("the priors form a cycle");
  return ordered;
}

Range range_of(expr::Graph& graph, const Block& block) {
  if (block.is_simplex()) return {0, 1};
  if (block.single == nullptr || !block.single->family) return {-math::infinity, math::infinity};
  const Parameter& parameter = *block.single;
  const auto [lower, upper] =
      math::support<expr::Value>(*block.single->family, values_of(graph, parameter.arguments));
  return {max(lower, bound_value(graph, parameter.lower).value_or(-math::infinity)),
          min(upper, bound_value(graph, parameter.upper).value_or(math::infinity))};
}

expr::Value log_prior(expr::Graph& graph, const Block& block) {
  const std::vector<expr::Value> arguments = values_of(graph, block.arguments());
  std::vector<expr::Value> x;
  x.reserve(block.members.size());
  for (const std::uint32_t member : block.members) {
    x.emplace_back(graph, graph.input(parameter_space, member));
  }
  if (block.is_simplex()) return math::log_dirichlet<expr::Value>(x, arguments);
  if (block.joint != nullptr) return Car(*block.joint).log_density(x, arguments);

  const math::Family family = block.single->family.value();
  const std::optional<expr::Value> lower = bound_value(graph, block.single->lower);
  const std::optional<expr::Value> upper = bound_value(graph, block.single->upper);
  expr::Value density = math::log_density<expr::Value>(family, x[0], arguments) -
                        math::log_mass<expr::Value>(family, arguments, lower, upper);
  if (lower) density = density + math::log_indicator(x[0] >= *lower);
  if (upper) density = density + math::log_indicator(x[0] <= *upper);
  return density;
}

expr::Value log_prior(expr::Graph& graph, std::span<const Block> blocks) {
  std::vector<expr::Id> terms;
  terms.reserve(blocks.size());
  for (const Block& block : blocks) terms.push_back(log_prior(graph, block).id(graph));
  return {graph, graph.sum(terms)};
}

}  // namespace kermack::model
