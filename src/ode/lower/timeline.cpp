#include "ode/lower/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "expr/derivative.hpp"
#include "expr/evaluator.hpp"
#include "expr/interval.hpp"
#include "expr/rewriter.hpp"

namespace kermack::ode {
namespace {

using expr::Id;
using expr::Op;

constexpr int grid = 1 << 16;

/// Adds times at which `gap` has a sign that lasts less than the grid's spacing. Interval
/// arithmetic rules out all other stretches. Where its bounds stay too wide for that, the search
/// gives up in time.
void sample_brief_signs(const expr::Graph& graph, Id gap, Id time, double start, double end,
                        std::vector<double>& samples) {
  const double spacing = (end - start) / grid;
  expr::Enclosure function(graph, gap, time);
  function.bind({});
  std::vector<expr::Interval> open{{start, end}};
  for (int looks = 0; !open.empty() && looks < 4 * grid; ++looks) {
    const auto [from, to] = open.back();
    open.pop_back();
    const expr::Interval bounds = function.over(from, to);
    if (!(bounds.lower < 0 && bounds.upper >= 0)) continue;
    const double middle = 0.5 * (from + to);
    if (to - from < 1.5 * spacing) {
      const bool negative = function.at(from) < 0;
      if (negative != (function.at(to) < 0) || to - from < 1e-4 * spacing) continue;
      if (negative != (function.at(middle) < 0)) {
        samples.push_back(middle);
        continue;
      }
    }
    open.insert(open.end(), {{middle, to}, {from, middle}});
  }
}

/// The times at which any of `gaps`, functions of time alone, changes sign. It looks at the known
/// knots, on a fine grid, and within any briefer sign that can be found.
void scan_for_knots(expr::Graph& graph, const Equations& equations, std::span<const Id> gaps,
                    double end, std::vector<double>& knots) {
  std::vector<double> samples = knots;
  for (int i = 0; i <= grid; ++i) {
    samples.push_back(equations.start + (end - equations.start) * i / grid);
  }
  const Id clock = graph.input(equations.time_space, 0);
  for (const Id gap : gaps) sample_brief_signs(graph, gap, clock, equations.start, end, samples);
  std::sort(samples.begin(), samples.end());

  expr::Output signs{equations.state_space, {}};
  for (const Id gap : gaps) signs.nodes.push_back(graph.apply(Op::less, gap, expr::Graph::zero));
  expr::Evaluator evaluator(graph, {&signs, 1});
  const auto signs_at = [&](double time) {
    std::vector<double> values(gaps.size());
    expr::Arrays arrays{};
    arrays[equations.time_space] = &time;
    arrays[signs.space] = values.data();
    evaluator.run(arrays);
    return values;
  };

  double before = samples.front();
  std::vector<double> known = signs_at(before);
  for (const double sample : samples) {
    while (signs_at(sample) != known) {
      double after = sample;
      while (std::nextafter(before, after) < after &&
             after - before > 1e-16 * (end - equations.start)) {
        const double middle = 0.5 * (before + after);
        (signs_at(middle) == known ? before : after) = middle;
      }
      knots.push_back(after);
      known = signs_at(before = after);
    }
    before = sample;
  }
}

std::vector<double> find_knots(expr::Graph& graph, const Equations& equations,
                               std::span<const Id> gaps, double end) {
  const Id time = graph.input(equations.time_space, 0);
  const std::vector<Id> derivatives =
      expr::tangents(graph, gaps, {&time, 1}, {&expr::Graph::one, 1});
  // A constant derivative does not prove that a gap is linear, because it may contain steps.
  std::vector<bool> has_steps(graph.size());
  for (const Id id : expr::reachable(graph, gaps)) {
    for (const Id operand : graph.operands(id)) {
      has_steps[id] = has_steps[id] || has_steps[operand] || is_comparison(graph.op(id)) ||
                      graph.op(id) == Op::floor;
    }
  }
  expr::Rewriter at_zero(graph, graph);
  at_zero.replace(time, expr::Graph::zero);
  std::vector<double> knots;
  std::vector<Id> curved;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    if (!graph.is_constant(derivatives[i]) || has_steps[gaps[i]]) {
      curved.push_back(gaps[i]);
    } else if (derivatives[i] != expr::Graph::zero) {
      knots.push_back(-graph.value(at_zero(gaps[i])) / graph.value(derivatives[i]));
    }
  }
  std::erase_if(knots, [&](double knot) { return !(knot > equations.start && knot <= end); });
  if (!curved.empty()) scan_for_knots(graph, equations, curved, end, knots);
  std::sort(knots.begin(), knots.end());
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  return knots;
}

}  // namespace

Timeline find_timeline(expr::Graph& graph, const Equations& equations, std::span<const Id> roots,
                       double end) {
  const std::uint32_t time = 1U << equations.time_space;
  const std::uint32_t moving = time | (1U << equations.state_space);
  Timeline timeline{.variation = std::vector(graph.size(), Variation::fixed)};
  std::vector<Id> gaps;
  for (const Id id : expr::reachable(graph, roots)) {
    if ((graph.spaces(id) & moving) == 0) continue;
    const Op op = graph.op(id);
    Variation& variation = timeline.variation[id];
    variation = op == Op::input ? Variation::varying : Variation::stepwise;
    for (const Id operand : graph.operands(id)) {
      variation = std::max(variation, timeline.variation[operand]);
    }
    if (variation != Variation::varying || equations.fixed_steps) continue;

    if (graph.spaces(id) != time) {
      if (op == Op::less || op == Op::less_equal) timeline.guarded.push_back(id);
    } else if (op == Op::floor) {
      // The sine changes sign at every whole number.
      const Id pi = graph.constant(std::numbers::pi);
      gaps.push_back(graph.apply(Op::sin, graph.apply(Op::multiply, pi, graph.operand(id, 0))));
      variation = Variation::stepwise;
    } else if (op == Op::abs) {
      gaps.push_back(graph.operand(id, 0));
    } else if (is_comparison(op) || op == Op::min || op == Op::max) {
      gaps.push_back(graph.apply(Op::subtract, graph.operand(id, 0), graph.operand(id, 1)));
      if (is_comparison(op)) variation = Variation::stepwise;
    }
  }
  if (!gaps.empty()) timeline.knots = find_knots(graph, equations, gaps, end);
  return timeline;
}

}  // namespace kermack::ode
