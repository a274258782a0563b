// Bounds against dense samples of the plain evaluator.
#include "expr/interval.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "expr/evaluator.hpp"
#include "expr/value.hpp"

namespace kermack::expr {
namespace {

Interval sampled_range(const Graph& graph, Id root, double from, double to) {
  Interval range{HUGE_VAL, -HUGE_VAL};
  for (int i = 0; i <= 1000; ++i) {
    const double value = evaluate(graph, {&root, 1}, {{from + (to - from) * i / 1000}, {1.5}})[0];
    range = {std::min(range.lower, value), std::max(range.upper, value)};
  }
  return range;
}

TEST(Enclosure, HoldsTheRangeAndIsTightWhereTheInputIsReadOnce) {
  Graph graph;
  const Value x(graph, graph.input(0, 0));
  const Value p(graph, graph.input(1, 0));
  const std::vector<Value> once{exp(-abs(x - p)), pow(sin(x), 6),  pow(x, 5),   cos(p * x),
                                inv_logit(x - p), max(tanh(x), 0), p / (x - 9), sqrt(x + 4)};
  std::vector<Value> all{x * exp(-x), select(x < p, x, 1 - x), floor(x) - x};
  const std::size_t loose = all.size();
  all.insert(all.end(), once.begin(), once.end());
  double parameter = 1.5;
  for (std::size_t i = 0; i < all.size(); ++i) {
    Enclosure function(graph, all[i].id(graph), x.id(graph));
    function.bind({nullptr, &parameter});
    for (const Interval over : {Interval{-3, 2}, Interval{0.2, 0.9}, Interval{1, 5}}) {
      const Interval bounds = function.over(over.lower, over.upper);
      const Interval range = sampled_range(graph, all[i].id(graph), over.lower, over.upper);
      EXPECT_LE(bounds.lower, range.lower + 1e-12) << i;
      EXPECT_GE(bounds.upper, range.upper - 1e-12) << i;
      if (i >= loose) {
        EXPECT_NEAR(bounds.width(), range.width(), 1e-3) << i;
      }
    }
  }
}

}  // namespace
}  // namespace kermack::expr
