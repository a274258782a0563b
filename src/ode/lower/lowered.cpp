#include "ode/lower/lowered.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "expr/dependency.hpp"
#include "expr/rewriter.hpp"
#include "ode/instant.hpp"
#include "ode/lower/timeline.hpp"

namespace kermack::ode {
namespace {

using expr::Id;

/// The states that the results depend on, with those that are read last.
std::vector<std::uint32_t> needed_states(expr::Graph& graph, const Equations& equations) {
  std::vector<std::vector<Id>> causes(equations.initial.size());
  for (const Event& event : equations.events) {
    for (const auto& [state, value] : event.changes) {
      causes[state].insert(causes[state].end(), {event.condition, value});
    }
  }
  if (equations.fixed_steps) {
    for (const auto& [state, value] : equations.fixed_steps->updates)
      causes[state].push_back(value);
  }
  std::vector<Id> open = equations.integrands;
  for (const std::uint32_t state : equations.read_states) {
    open.push_back(graph.input(equations.state_space, state));
  }
  std::vector<bool> seen(graph.size());
  std::vector<bool> needed(causes.size());
  while (!open.empty()) {
    const Id id = open.back();
    open.pop_back();
    if (seen[id] || (graph.spaces(id) & (1U << equations.state_space)) == 0) continue;
    seen[id] = true;
    open.insert(open.end(), graph.operands(id).begin(), graph.operands(id).end());
    if (graph.op(id) != expr::Op::input) continue;
    const std::uint32_t state = graph.index(id);
    needed[state] = true;
    open.push_back(equations.derivatives[state]);
    open.insert(open.end(), causes[state].begin(), causes[state].end());
  }
  for (const std::uint32_t state : equations.read_states) needed[state] = false;
  std::vector<std::uint32_t> states;
  for (std::uint32_t state = 0; state < needed.size(); ++state) {
    if (needed[state]) states.push_back(state);
  }
  states.insert(states.end(), equations.read_states.begin(), equations.read_states.end());
  return states;
}

class Lowering {
 public:
  Lowering(expr::Graph& graph, const Equations& equations)
      : graph_(graph),
        equations_(equations),
        moving_((1U << equations.time_space) | (1U << equations.state_space)) {}

  Lowered run() {
    out_.start = out_.end = equations_.start;
    out_.times = equations_.times;
    out_.edges = equations_.edges;
    if (equations_.fixed_steps) snap_to_steps(*equations_.fixed_steps);
    if (!out_.times.empty()) out_.end = std::max(out_.end, out_.times.back());
    if (!out_.edges.empty()) out_.end = std::max(out_.end, out_.edges.back());
    if (equations_.fixed_steps) end_on_a_step(*equations_.fixed_steps);
    keep_needed();
    hoist();
    tabulate_phases();
    copy_once_a_solve();
    copy_dynamics();
    out_.sizes = {.inputs = out_.inputs.size(),
                  .states = out_.original_states.size(),
                  .read_states = equations_.read_states.size(),
                  .integrands = equations_.integrands.size(),
                  .fixed = fixed_.size(),
                  .stepwise = stepwise_.size(),
                  .guards = out_.guards.size(),
                  .events = out_.events.size()};
    return std::move(out_);
  }

 private:
  /// Moves an output time onto a step's time if they differ by rounding alone, so that the output
  /// sees that step's updates.
  void snap_to_steps(const FixedSteps& steps) {
    out_.fixed_steps = steps;
    for (std::vector<double>* marks : {&out_.times, &out_.edges}) {
      for (double& time : *marks) {
        const double nearest =
            steps.time_of(out_.start, std::round((time - out_.start) / steps.size));
        if (std::abs(time - nearest) < 1e-7 * steps.size) time = nearest;
      }
    }
  }

  void end_on_a_step(const FixedSteps& steps) {
    out_.end = steps.time_of(out_.start, std::ceil((out_.end - out_.start) / steps.size - 1e-8));
  }

  void keep_needed() {
    out_.original_states = needed_states(graph_, equations_);
    std::unordered_map<std::uint32_t, std::uint32_t> place;
    for (const std::uint32_t state : out_.original_states) {
      place.emplace(state, place.size());
      initial_.push_back(equations_.initial[state]);
      derivatives_.push_back(equations_.derivatives[state]);
    }
    derivatives_.insert(derivatives_.end(), equations_.integrands.begin(),
                        equations_.integrands.end());
    // Fixed steps keep the order of operations: an exact comparison may depend on its rounding.
    if (!out_.fixed_steps) derivatives_ = expr::group_fixed_factors(graph_, derivatives_, moving_);
    const Id time = graph_.input(equations_.time_space, 0);
    for (const Event& event : equations_.events) {
      Event kept{event.condition, {}};
      for (const auto& [state, value] : event.changes) {
        if (!place.contains(state)) continue;
        kept.changes.emplace_back(
            place[state], at_instant(graph_, {&value, 1}, time, out_.end - out_.start).front());
      }
      if (!kept.changes.empty()) out_.events.push_back(std::move(kept));
    }
    if (!out_.fixed_steps) return;
    auto& updates = out_.fixed_steps->updates;
    std::erase_if(updates, [&](const auto& update) { return !place.contains(update.first); });
    for (auto& update : updates) update.first = place[update.first];
  }

  [[nodiscard]] double instant(double time) const {
    return instant_width(time, out_.end - out_.start);
  }

  /// Merges knots that lie in the same instant. A knot in the same instant as an output time moves
  /// to that time, so that the output sees the state after the jump however the two were rounded.
  void align_knots() {
    double last = out_.start;
    for (double knot : timeline_.knots) {
      const double width = instant(knot);
      for (const std::vector<double>* marks : {&out_.times, &out_.edges}) {
        const auto mark = std::lower_bound(marks->begin(), marks->end(), knot - width);
        if (mark == marks->end() || *mark > knot + width) continue;
        knot = *mark;
        break;
      }
      knot = std::min(knot, out_.end);
      if (knot - last > width) out_.knots.push_back(last = knot);
    }
  }

  void hoist() {
    std::vector<Id> roots = derivatives_;
    std::vector<Id> new_values;
    for (const Event& event : out_.events) {
      roots.push_back(event.condition);
      for (const auto& change : event.changes) new_values.push_back(change.second);
    }
    if (out_.fixed_steps) {
      for (const auto& update : out_.fixed_steps->updates) roots.push_back(update.second);
    }
    timeline_ = find_timeline(graph_, equations_, roots, out_.end + instant(out_.end));
    align_knots();
    // An event whose time must be located may come a rounding error after the last reading.
    if (!timeline_.guarded.empty() && !out_.events.empty() && out_.end > out_.start)
      out_.end += located_width(out_.end, out_.start, out_.end);
    const auto is_fixed = [&](Id id) { return (graph_.spaces(id) & moving_) == 0; };
    fixed_ = expr::frontier(graph_, new_values, is_fixed);
    for (const Id id : expr::frontier(graph_, roots, [&](Id node) {
           return timeline_.variation[node] != Variation::varying;
         })) {
      (is_fixed(id) ? fixed_ : stepwise_).push_back(id);
    }
    std::sort(fixed_.begin(), fixed_.end());
    fixed_.erase(std::unique(fixed_.begin(), fixed_.end()), fixed_.end());
  }

  /// A time well inside a phase, and past the instant of its knot. The last phase has no length if
  /// a knot lies at the very end.
  [[nodiscard]] double time_within(std::size_t phase) const {
    const double from = phase == 0 ? out_.start : out_.knots[phase - 1];
    const double to = phase == out_.knots.size() ? out_.end : out_.knots[phase];
    if (to - from > 4 * instant(from)) return 0.5 * (from + to);
    return from + std::max(1.001 * instant(from), to == out_.start ? 1e-14 : 0);
  }

  void tabulate_phases() {
    const Id time = graph_.input(equations_.time_space, 0);
    expr::Rewriter at_time(graph_, graph_, expr::only_within(graph_, moving_));
    std::vector<Id> values;
    out_.held_moves.assign(fixed_.size(), true);
    out_.held_moves.resize(fixed_.size() + stepwise_.size());
    std::unordered_map<Id, std::uint32_t> place;
    for (std::size_t phase = 0; phase <= out_.knots.size(); ++phase) {
      at_time.reset();
      at_time.replace(time, graph_.constant(time_within(phase)));
      for (std::size_t i = 0; i < stepwise_.size(); ++i) {
        values.push_back(at_time(stepwise_[i]));
        if (graph_.is_constant(values.back())) continue;
        out_.held_moves[fixed_.size() + i] = true;
        if (place.emplace(values.back(), table_.size()).second) table_.push_back(values.back());
      }
    }
    for (const Id value : values) {
      const auto [found, is_new] = place.try_emplace(value, place.size());
      if (is_new) out_.table_constants.push_back(graph_.value(value));
      out_.schedule.push_back(found->second);
    }
  }

  void copy_once_a_solve() {
    std::vector<Id> all = initial_;
    all.insert(all.end(), fixed_.begin(), fixed_.end());
    all.insert(all.end(), table_.begin(), table_.end());
    out_.inputs = expr::narrowest_cut(graph_, all);
    expr::Rewriter copy(graph_, out_.graph);
    for (std::uint32_t i = 0; i < out_.inputs.size(); ++i) {
      copy.replace(out_.inputs[i], out_.graph.input(input_space, i));
    }
    out_.initial = copy(initial_);
    out_.fixed = copy(fixed_);
    out_.table = copy(table_);
  }

  void bind_inputs(expr::Rewriter& copy) {
    copy.replace(graph_.input(equations_.time_space, 0), out_.graph.input(clock_space, 0));
    for (std::uint32_t i = 0; i < out_.original_states.size(); ++i) {
      copy.replace(graph_.input(equations_.state_space, out_.original_states[i]),
                   out_.graph.input(state_space, i));
    }
    for (std::uint32_t i = 0; i < fixed_.size(); ++i) {
      copy.replace(fixed_[i], out_.graph.input(held_space, i));
    }
  }

  /// An inequality and its opposite, such as `t < start` and `t >= start`, share one guard.
  void bind_guards(expr::Rewriter& copy) {
    std::map<std::tuple<Id, Id, bool>, Id> switches;
    expr::Graph& graph = out_.graph;
    for (const Id inequality : timeline_.guarded) {
      const Id smaller = copy(graph_.operand(inequality, 0));
      const Id larger = copy(graph_.operand(inequality, 1));
      const bool or_equal = graph_.op(inequality) == expr::Op::less_equal;
      const auto opposite = switches.find({larger, smaller, !or_equal});
      if (opposite != switches.end()) {
        copy.replace(inequality, graph.apply(expr::Op::select, opposite->second, expr::Graph::zero,
                                             expr::Graph::one));
        continue;
      }
      const Id holds = graph.input(control_space, out_.guards.size());
      switches[{smaller, larger, or_equal}] = holds;
      copy.replace(inequality, holds);
      out_.guards.push_back(graph.apply(expr::Op::subtract, larger, smaller));
      out_.holds_at_zero.push_back(or_equal);
    }
  }

  void copy_dynamics() {
    expr::Rewriter copy(graph_, out_.graph);
    bind_inputs(copy);
    for (std::uint32_t i = 0; i < stepwise_.size(); ++i) {
      copy.replace(stepwise_[i], out_.graph.input(held_space, fixed_.size() + i));
    }
    bind_guards(copy);
    out_.derivatives = copy(derivatives_);
    if (out_.fixed_steps) {
      for (auto& update : out_.fixed_steps->updates) update.second = copy(update.second);
    }
    // An event's new values are needed at one instant only, so conditions within them need no
    // guards.
    expr::Rewriter as_written(graph_, out_.graph);
    bind_inputs(as_written);
    for (Event& event : out_.events) {
      event.condition = copy(event.condition);
      for (auto& change : event.changes) change.second = as_written(change.second);
    }
  }

  expr::Graph& graph_;
  const Equations& equations_;
  std::uint32_t moving_;
  Lowered out_;
  Timeline timeline_;
  // Nodes of the caller's graph.
  std::vector<Id> initial_;
  std::vector<Id> derivatives_;
  std::vector<Id> fixed_;
  std::vector<Id> stepwise_;
  std::vector<Id> table_;
};

}  // namespace

Lowered lower(expr::Graph& graph, const Equations& equations) {
  return Lowering(graph, equations).run();
}

}  // namespace kermack::ode
