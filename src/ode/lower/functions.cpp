#include "ode/lower/functions.hpp"

#include <algorithm>
#include <map>

#include "expr/derivative.hpp"
#include "expr/rewriter.hpp"
#include "expr/value.hpp"
#include "ode/lower/sliding.hpp"
#include "ode/step/tableau.hpp"

namespace kermack::ode {
namespace {

using expr::Id;
using expr::Output;
using expr::Value;
using Ids = std::vector<Id>;

/// A function's inputs and outputs, before its tangent or adjoint form is derived.
struct Body {
  /// These are the variables to differentiate by. `Graph::zero` marks an element that is skipped.
  std::vector<Output> inputs;
  /// These outputs are differentiated.
  std::vector<Output> outputs;
  /// These further outputs have no derivatives.
  std::vector<Output> extras;
};

std::vector<Output> with_tangents(expr::Graph& graph, const Body& body) {
  Ids by;
  Ids directions;
  for (const Output& input : body.inputs) {
    for (std::uint32_t i = 0; i < input.nodes.size(); ++i) {
      if (input.nodes[i] == expr::Graph::zero) continue;
      by.push_back(input.nodes[i]);
      directions.push_back(graph.input(changes(input.space), i));
    }
  }
  const Ids found = expr::tangents(graph, expr::output_nodes(body.outputs), by, directions);
  std::vector<Output> all = body.outputs;
  auto next = found.begin();
  for (const Output& output : body.outputs) {
    all.push_back({changes(output.space), {next, next + output.nodes.size()}});
    next += output.nodes.size();
  }
  return all;
}

std::vector<Output> adjoint_form(expr::Graph& graph, const Body& body) {
  Ids weights;
  for (const Output& output : body.outputs) {
    const Ids own = expr::inputs(graph, changes(output.space), output.nodes.size());
    weights.insert(weights.end(), own.begin(), own.end());
  }
  Ids by = expr::output_nodes(body.inputs);
  std::erase(by, expr::Graph::zero);
  const Ids found = expr::adjoints(graph, expr::output_nodes(body.outputs), weights, by);
  std::vector<Output> all = body.inputs;
  auto next = found.begin();
  for (Output& input : all) {
    input.space = changes(input.space);
    for (Id& node : input.nodes) node = node == expr::Graph::zero ? node : *next++;
  }
  return all;
}

class Builder {
 public:
  Builder(Lowered& system, bool sliding)
      : system_(system),
        graph_(system.graph),
        sizes_(system.sizes),
        time_(at(clock_space, 0)),
        states_(expr::inputs(graph_, state_space, sizes_.states)),
        held_(expr::inputs(graph_, held_space, sizes_.held())),
        dynamics_(sliding ? sliding_dynamics(system) : Dynamics{system.derivatives}) {
    for (std::size_t i = 0; i < held_.size(); ++i) {
      if (!system.held_moves[i]) held_[i] = expr::Graph::zero;
    }
  }

  Body body(Function function) {
    switch (function) {
      case Function::prepare:
        return {{{input_space, expr::inputs(graph_, input_space, sizes_.inputs)}},
                {{state_space, system_.initial},
                 {held_space, system_.fixed},
                 {table_space, system_.table}}};
      case Function::derivative:
        return {{{state_space, states_}, {held_space, held_}},
                {{derivative_space, dynamics_.derivatives}}};
      case Function::step:
        return system_.fixed_steps ? fixed_step(*system_.fixed_steps) : step();
      case Function::jump:
        return jump();
      case Function::guards:
        return {.extras = {{guard_space, guards()}}};
      case Function::probe:
        return {.extras = {{probed_space,
                            expr::tangents(graph_, derivatives(), states_,
                                           expr::inputs(graph_, probe_space, sizes_.states))}}};
      case Function::jacobian: {
        Ids values;
        for (const auto& entry : jacobian()) values.push_back(entry.second);
        return {.extras = {{matrix_space, values}}};
      }
      default:
        return {{{held_space, held_}}, {{matrix_space, linear()}}};
    }
  }

  std::map<std::pair<std::uint32_t, std::uint32_t>, Id> jacobian() {
    std::map<std::pair<std::uint32_t, std::uint32_t>, Id> entries;
    for (std::uint32_t i = 0; i < sizes_.states; ++i) entries[{i, i}] = expr::Graph::zero;
    for (const expr::JacobianEntry& entry : expr::jacobian(graph_, derivatives(), states_)) {
      entries[{entry.column, entry.row}] = entry.value;
    }
    return entries;
  }

 private:
  Value at(std::uint32_t space, std::size_t index) { return {graph_, graph_.input(space, index)}; }
  Value value(Id id) { return {graph_, id}; }
  [[nodiscard]] std::span<const Id> derivatives() const {
    return std::span(dynamics_.derivatives).first(sizes_.states);
  }

  Ids evaluated_at(std::span<const Id> nodes, Value time, const Ids& states) {
    expr::Rewriter rewriter(graph_, graph_);
    rewriter.replace(time_.id(graph_), time.id(graph_));
    rewriter.replace(states_, states);
    return rewriter(nodes);
  }

  Value weigh(const std::vector<Ids>& stages, const tableau::Row& weights, std::size_t derivative) {
    Value total;
    for (std::size_t s = 0; s < stages.size(); ++s)
      total = total + weights[s] * value(stages[s][derivative]);
    return total;
  }

  /// Returns the derivatives at each stage. The last stage lies at the new state, which is written
  /// to `next`.
  std::vector<Ids> run_stages(std::span<const tableau::Row> a, std::span<const double> c,
                              Ids& next) {
    const Value h = at(clock_space, 1);
    std::vector<Ids> stages{expr::inputs(graph_, derivative_space, sizes_.derivatives())};
    next.resize(sizes_.states);
    for (std::size_t s = 1; s < a.size(); ++s) {
      for (std::size_t i = 0; i < next.size(); ++i) {
        // The newest derivative is added last, so that the rest of the sum does not wait for it.
        Value total = value(states_[i]);
        for (std::size_t j = 0; j < s; ++j) total = total + a[s][j] * h * value(stages[j][i]);
        next[i] = total.id(graph_);
      }
      if (system_.fixed_steps && s + 1 == a.size()) {
        for (const auto& [state, update] : system_.fixed_steps->updates) next[state] = update;
      }
      stages.push_back(evaluated_at(dynamics_.derivatives, time_ + c[s] * h, next));
    }
    return stages;
  }

  Body step_body(const std::vector<Ids>& stages, const Ids& next,
                 std::span<const tableau::Row> dense_weights) {
    Ids dense(states_.begin() + sizes_.first_channel(), states_.end());
    dense.resize(sizes_.channels(), expr::Graph::zero);
    for (const tableau::Row& weights : dense_weights) {
      for (std::size_t i = sizes_.first_channel(); i < sizes_.derivatives(); ++i) {
        dense.push_back((at(clock_space, 1) * weigh(stages, weights, i)).id(graph_));
      }
    }
    return {
        {{state_space, states_}, {derivative_space, stages.front()}, {held_space, held_}},
        {{next_state_space, next}, {next_derivative_space, stages.back()}, {dense_space, dense}}};
  }

  Body step() {
    Ids next;
    const std::vector<Ids> stages = run_stages(tableau::a, tableau::c, next);
    Body body = step_body(stages, next, tableau::dense);
    body.extras = {{error_space, errors(stages, next, at(clock_space, 1))}};
    return body;
  }

  Body fixed_step(const FixedSteps& steps) {
    const tableau::Fixed& method = tableau::fixed.at(static_cast<std::size_t>(steps.method));
    Ids next;
    const std::vector<Ids> stages =
        run_stages(std::span(method.a).first(method.stages), method.c, next);
    return step_body(stages, next, method.dense);
  }

  /// A state's error counts against its size, and an integral's against what the step adds to it.
  Ids errors(const std::vector<Ids>& stages, const Ids& next, Value h) {
    Ids found(2);
    Value largest;
    // This compiles to one instruction, unlike `max`. A NaN still shows in the sum of the errors.
    const auto larger = [](Value a, Value b) { return select(a > b, a, b); };
    for (std::size_t i = 0; i < sizes_.derivatives(); ++i) {
      const Value size = i < sizes_.states ? larger(abs(value(next[i])), abs(value(states_[i])))
                                           : system_.integral_slack * h *
                                                 larger(abs(value(stages.back()[i])),
                                                        abs(value(stages.front()[i])));
      const Value error =
          abs(weigh(stages, tableau::error, i)) * (h / larger(size, at(floor_space, i)));
      largest = i == 0 ? error : larger(error, largest);
      found.push_back(error.id(graph_));
    }
    found[0] = largest.id(graph_);
    found[1] = graph_.sum(std::span(found).subspan(2));
    return found;
  }

  /// How the time of the jump moves: an expression whose value is 0 and whose derivative is that of
  /// the root of the guard that triggered it.
  Value shift_of_root() {
    const Ids rates = guard_rates(system_, dynamics_.derivatives);
    std::vector<Value> gaps;
    std::vector<Value> speeds;
    for (std::size_t j = 0; j < sizes_.guards; ++j) {
      const Value triggers = at(control_space, sizes_.triggers(j));
      gaps.push_back(select(triggers, value(system_.guards[j]), 0));
      speeds.push_back(select(triggers, value(rates[j]), 0));
    }
    const Value gap = sum(gaps);
    const Value speed = frozen(sum(speeds));
    return select(equal(speed, 0), 0, (frozen(gap) - gap) / speed);
  }

  /// A jump has three stages. On entering, the states follow their old derivatives for the length
  /// of the shift in the jump's time. Then events apply. On leaving, the states go back along their
  /// new derivatives. The shift has the value 0, so this only adds the jump's term to the gradient.
  Body jump() {
    const Value side = at(control_space, sizes_.jump_side());
    const Value carried = at(state_space, sizes_.states);
    const Value shift = select(side > 0, shift_of_root(), carried);
    const auto gain = [&](std::size_t i) {
      return frozen(value(dynamics_.derivatives[i])) * (side * shift);
    };

    Ids next = states_;
    for (std::size_t e = 0; e < sizes_.events; ++e) {
      Ids values;
      for (const auto& change : system_.events[e].changes) values.push_back(change.second);
      values = evaluated_at(values, time_ + shift, next);
      for (std::size_t i = 0; i < values.size(); ++i) {
        Id& state = next[system_.events[e].changes[i].first];
        state =
            select(at(control_space, sizes_.fires(e)), value(values[i]), value(state)).id(graph_);
      }
    }
    for (std::size_t i = 0; i < next.size(); ++i) next[i] = (value(next[i]) + gain(i)).id(graph_);
    next.push_back(select(side < 0, 0, shift).id(graph_));

    Ids dense(sizes_.dense(), expr::Graph::zero);
    for (std::size_t i = 0; i < sizes_.integrands; ++i) {
      dense[sizes_.read_states + i] = gain(sizes_.states + i).id(graph_);
    }
    return {
        {{state_space, expr::inputs(graph_, state_space, sizes_.states + 1)}, {held_space, held_}},
        {{next_state_space, next}, {dense_space, dense}}};
  }

  Ids guards() {
    Ids found = system_.guards;
    const Ids rates = guard_rates(system_, expr::inputs(graph_, derivative_space, sizes_.states));
    found.insert(found.end(), rates.begin(), rates.end());
    for (const Event& event : system_.events) found.push_back(event.condition);
    found.insert(found.end(), dynamics_.one_sided_rates.begin(), dynamics_.one_sided_rates.end());
    return found;
  }

  Ids linear() {
    const std::size_t columns = sizes_.states + 1;
    Ids matrix(sizes_.derivatives() * columns, expr::Graph::zero);
    for (const expr::JacobianEntry& entry :
         expr::jacobian(graph_, dynamics_.derivatives, states_)) {
      matrix[entry.row * columns + entry.column] = entry.value;
    }
    const Ids constants =
        evaluated_at(dynamics_.derivatives, time_, Ids(sizes_.states, expr::Graph::zero));
    for (std::size_t row = 0; row < constants.size(); ++row) {
      matrix[row * columns + sizes_.states] = constants[row];
    }
    return matrix;
  }

  Lowered& system_;
  expr::Graph& graph_;
  const Sizes& sizes_;
  Value time_;
  Ids states_;
  Ids held_;
  Dynamics dynamics_;
};

}  // namespace

std::vector<Output> build(Lowered& system, Function function, Form form, bool sliding) {
  const Body body = Builder(system, sliding).body(function);
  if (form == Form::adjoint) return adjoint_form(system.graph, body);
  std::vector<Output> outputs =
      form == Form::tangent ? with_tangents(system.graph, body) : body.outputs;
  outputs.insert(outputs.end(), body.extras.begin(), body.extras.end());
  return outputs;
}

std::vector<std::pair<std::uint32_t, std::uint32_t>> jacobian_pattern(Lowered& system,
                                                                      bool sliding) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pattern;
  for (const auto& entry : Builder(system, sliding).jacobian()) pattern.push_back(entry.first);
  return pattern;
}

std::vector<Id> guard_rates(Lowered& system, std::span<const Id> derivatives) {
  Ids by = expr::inputs(system.graph, state_space, system.sizes.states);
  Ids directions(derivatives.begin(), derivatives.begin() + by.size());
  by.push_back(system.graph.input(clock_space, 0));
  directions.push_back(expr::Graph::one);
  return expr::tangents(system.graph, system.guards, by, directions);
}

}  // namespace kermack::ode
