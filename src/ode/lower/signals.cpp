#include "ode/lower/signals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "expr/dependency.hpp"
#include "expr/product.hpp"
#include "expr/rewriter.hpp"
#include "expr/value.hpp"

namespace kermack::ode {
namespace {

using expr::Factor;
using expr::Id;
using expr::Op;

/// How an expression depends on the time that has passed, from the simplest up.
enum class Shape : std::uint8_t { constant, line, monotone, read_once, compound };

/// Besides the number of a state, an expression may be driven by these.
constexpr std::int64_t time_alone = -1;
constexpr std::int64_t many_states = -2;

struct Traits {
  Shape shape = Shape::constant;
  std::int64_t driver = time_alone;
  bool has_exponential = false;
};

bool is_product(Op op) {
  return op == Op::multiply || op == Op::divide || op == Op::negate;
}

class SignalFinder {
 public:
  explicit SignalFinder(const Lowered& system)
      : system_(system), elapsed_(graph_.input(elapsed_space, 0)) {}

  Signals run() {
    const std::vector<Id> roots = copy_along_lines();
    const std::vector<Id> order = expr::reachable(graph_, roots);
    /// This marks the nodes that are used other than as a factor of a larger product.
    std::vector<bool> whole(graph_.size());
    for (const Id root : roots) whole[root] = true;
    for (const Id id : order) {
      for (const Id operand : graph_.operands(id)) {
        if (!is_product(graph_.op(id))) whole[operand] = true;
      }
    }
    for (const Id id : order) {
      if (!moves(id)) continue;
      if (!is_product(graph_.op(id))) {
        consider_function(id);
      } else if (whole[id]) {
        consider_product(id);
      }
    }
    return collect(roots);
  }

 private:
  static constexpr std::uint32_t elapsed_space = space_count;

  [[nodiscard]] bool moves(Id id) const { return (graph_.spaces(id) >> elapsed_space & 1U) != 0; }
  expr::Value value(Id id) { return {graph_, id}; }

  /// Whether the state's rate is constant between jumps.
  [[nodiscard]] bool is_clock(std::size_t state) const {
    std::vector<Id> open{system_.derivatives[state]};
    std::set<Id> seen;
    while (!open.empty()) {
      const Id id = open.back();
      open.pop_back();
      const expr::Graph& graph = system_.graph;
      if ((graph.spaces(id) & (1U << clock_space)) != 0) return false;
      if ((graph.spaces(id) & (1U << state_space)) == 0 || !seen.insert(id).second) continue;
      if (graph.op(id) == Op::input && system_.derivatives[graph.index(id)] != expr::Graph::zero)
        return false;
      open.insert(open.end(), graph.operands(id).begin(), graph.operands(id).end());
    }
    return true;
  }

  std::vector<Id> copy_along_lines() {
    const expr::Graph& from = system_.graph;
    expr::Rewriter copy(from, graph_, [&](Id id) -> std::optional<Id> {
      if (from.op(id) != Op::input) return std::nullopt;
      const std::uint32_t index = from.index(id);
      const expr::Value now = value(graph_.input(from.space(id), index));
      if (from.space(id) == clock_space) return (now + value(elapsed_)).id(graph_);
      if (from.space(id) != state_space || system_.derivatives[index] == expr::Graph::zero)
        return std::nullopt;
      const Id line =
          (now + value(graph_.input(derivative_space, index)) * value(elapsed_)).id(graph_);
      if (!is_clock(index)) state_of_line_[line] = index;
      return line;
    });
    std::vector<Id> roots = copy(system_.derivatives);
    for (const Id guard : system_.guards) roots.push_back(copy(guard));
    return roots;
  }

  /// `inv_logit` caps its exponent, far from where anything happens.
  [[nodiscard]] bool is_overflow_cap(Id id) const {
    const auto is_vast = [&](Id operand) {
      return graph_.is_constant(operand) && graph_.value(operand) >= 300;
    };
    return graph_.op(id) == Op::min && std::ranges::any_of(graph_.operands(id), is_vast);
  }

  /// Returns the distinct factors that depend on the elapsed time, each with how often it occurs.
  [[nodiscard]] std::vector<std::pair<Factor, int>> powers_in(Id id) const {
    expr::Product product;
    gather_factors(graph_, id, product, [&](Id part) { return moves(part); });
    std::vector<std::pair<Factor, int>> powers;
    for (const Factor& factor : product.factors) {
      if (!moves(factor.node)) continue;
      const auto known = std::ranges::find(powers, factor, &std::pair<Factor, int>::first);
      if (known == powers.end()) {
        powers.emplace_back(factor, 1);
      } else {
        ++known->second;
      }
    }
    return powers;
  }

  [[nodiscard]] Shape shape_of(Id id) const {
    const Op op = graph_.op(id);
    if (id == elapsed_) return Shape::line;
    // A survey stops at each jump of a `floor`.
    if (!moves(id) || op == Op::floor) return Shape::constant;
    Shape shape = Shape::constant;
    int moving = 0;
    for (const Id operand : graph_.operands(id)) {
      shape = std::max(shape, traits_[operand].shape);
      moving += traits_[operand].shape != Shape::constant ? 1 : 0;
    }
    if (moving == 0) return shape;
    if (op == Op::select && traits_[graph_.operand(id, 0)].shape == Shape::constant) return shape;
    if (moving > 1) {
      const auto powers = is_product(op) ? powers_in(id) : std::vector<std::pair<Factor, int>>();
      if (powers.size() != 1) return Shape::compound;
      return std::max(traits_[powers[0].first.node].shape, Shape::read_once);
    }
    if (op == Op::abs || op == Op::sin || op == Op::cos || op == Op::pow || op == Op::lgamma)
      return std::max(shape, Shape::read_once);
    const bool linear = op == Op::divide ? !moves(graph_.operand(id, 1))
                                         : is_product(op) || op == Op::add || op == Op::subtract ||
                                               op == Op::dot || is_overflow_cap(id);
    return linear ? shape : std::max(shape, Shape::monotone);
  }

  Traits traits(Id id) {
    while (traits_.size() <= id) {
      const auto next = static_cast<Id>(traits_.size());
      Traits found{.has_exponential = graph_.op(next) == Op::exp && moves(next)};
      for (const Id operand : graph_.operands(next)) {
        const Traits& own = traits_[operand];
        found.has_exponential = found.has_exponential || own.has_exponential;
        if (own.driver == time_alone || own.driver == found.driver) continue;
        found.driver = found.driver == time_alone ? own.driver : many_states;
      }
      if (const auto line = state_of_line_.find(next); line != state_of_line_.end())
        found.driver = line->second;
      found.shape = found.driver == many_states ? Shape::compound : shape_of(next);
      traits_.push_back(found);
    }
    return traits_[id];
  }

  /// Interval arithmetic does not know that x * x is never negative, but it knows that of |x| |x|.
  Id with_exact_powers(Id root) {
    std::map<Id, Id> made;
    for (const Id id : expr::reachable(graph_, {&root, 1})) {
      std::vector<Id> operands;
      for (const Id operand : graph_.operands(id)) operands.push_back(made.at(operand));
      made[id] = moves(id) && id != elapsed_ ? graph_.rebuild(graph_, id, operands) : id;
      if (!moves(id) || !is_product(graph_.op(id))) continue;
      const auto powers = powers_in(id);
      expr::Product product;
      gather_factors(graph_, id, product, [&](Id part) { return moves(part); });
      for (Factor& factor : product.factors) {
        const auto power = std::ranges::find(powers, factor, &std::pair<Factor, int>::first);
        factor.node = made.at(factor.node);
        if (power != powers.end() && power->second % 2 == 0)
          factor.node = graph_.apply(Op::abs, factor.node);
      }
      made[id] = multiply_out(graph_, graph_.constant(product.coefficient), product.factors);
    }
    return made.at(root);
  }

  /// Returns the logarithm of a factor, in a form that does not underflow far from the peak.
  expr::Value logarithm(Id id) {
    if (graph_.op(id) == Op::exp) return value(graph_.operand(id, 0));
    if (graph_.op(id) != Op::pow) return log(abs(value(id)));
    const expr::Value exponent = value(graph_.operand(id, 1));
    return exponent * log(abs(value(graph_.operand(id, 0))));
  }

  void consider_function(Id id) {
    const Op op = graph_.op(id);
    const Traits own = traits(id);
    if (op == Op::floor) found_.emplace(id, Signal::Kind::stairs);
    if (own.shape <= Shape::line) return;
    const Shape argument = traits(graph_.operand(id, 0)).shape;
    const bool exponential = op == Op::exp || op == Op::expm1;
    if (own.shape == Shape::compound) {
      if (exponential) found_.emplace(graph_.operand(id, 0), Signal::Kind::peak);
    } else if (exponential && argument != Shape::line) {
      found_.emplace(id, Signal::Kind::exponential);
    } else if (op == Op::tanh || op == Op::atan || (op == Op::pow && argument != Shape::line) ||
               ((op == Op::min || op == Op::max) && own.driver == time_alone)) {
      found_.emplace(id, Signal::Kind::edges);
    }
  }

  void consider_product(Id id) {
    expr::Value log_product;
    int factors = 0;
    bool may_peak = false;
    for (const auto& [factor, count] : powers_in(id)) {
      const Traits own = traits(factor.node);
      if (own.shape == Shape::constant) continue;
      const bool curved = own.shape != Shape::line;
      if (factor.divides && curved && own.shape != Shape::compound)
        found_.emplace((1 / value(factor.node)).id(graph_), Signal::Kind::edges);
      if (own.driver != time_alone) continue;
      if (!factor.divides && count > 2 && curved && own.shape != Shape::compound) {
        const std::vector<Factor> repeated(count, factor);
        found_.emplace(multiply_out(graph_, expr::Graph::one, repeated), Signal::Kind::edges);
      }
      const Op op = graph_.op(factor.node);
      log_product = log_product + (factor.divides ? -count : count) * logarithm(factor.node);
      factors += own.shape == Shape::compound && factor.divides ? 2 : 1;
      may_peak = may_peak || op == Op::exp || op == Op::pow || (factor.divides && curved);
    }
    if (factors > 1 && may_peak) found_.emplace(log_product.id(graph_), Signal::Kind::peak);
  }

  bool has_one_monotone_curve(std::span<const Id> roots) {
    int curves = 0;
    traits(static_cast<Id>(graph_.size() - 1));
    const auto of_time = [&](Id id) { return traits_[id].driver == time_alone; };
    for (const Id id : expr::frontier(graph_, roots, of_time)) {
      const Shape shape = traits_[id].shape;
      if (shape > Shape::monotone) return false;
      curves += shape == Shape::monotone ? 1 : 0;
    }
    return curves <= 1;
  }

  Signals collect(std::span<const Id> roots) {
    const bool lone = has_one_monotone_curve(roots);
    // Checking each finished step has a cost, so it is done only for what can be a pulse in a
    // state: a curve that turns, or two sigmoids.
    const auto is_sigmoid = [&](Id id) {
      return graph_.op(id) == Op::tanh || traits(id).has_exponential;
    };
    std::map<std::int64_t, int> sigmoids;
    for (const auto& [id, kind] : found_) sigmoids[traits(id).driver] += is_sigmoid(id) ? 1 : 0;
    Signals signals;
    for (const auto& [id, kind] : found_) {
      const Traits own = traits(id);
      const bool has_edges = kind == Signal::Kind::edges || kind == Signal::Kind::exponential;
      const auto add_to = [&, node = id, of = kind](std::vector<Signal>& list) {
        list.push_back({of, expr::Enclosure(graph_, with_exact_powers(node), elapsed_)});
      };
      if (own.driver == time_alone) {
        if (!lone || !has_edges) add_to(signals.of_time);
      } else if (own.driver != many_states && has_edges &&
                 (own.shape == Shape::read_once ? is_sigmoid(id) || graph_.op(id) == Op::pow
                                                : is_sigmoid(id) && sigmoids[own.driver] > 1)) {
        add_to(signals.of_states);
      }
    }
    return signals;
  }

  const Lowered& system_;
  expr::Graph graph_;
  Id elapsed_;
  std::map<Id, std::uint32_t> state_of_line_;
  std::vector<Traits> traits_;  // by node, as far as they have been asked for
  std::set<std::pair<Id, Signal::Kind>> found_;
};

}  // namespace

Signals find_signals(const Lowered& system) {
  if (system.fixed_steps) return {};
  return SignalFinder(system).run();
}

}  // namespace kermack::ode
