#include "jit/kernel.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "expr/derivative.hpp"
#include "expr/evaluator.hpp"
#include "expr/random_expression.hpp"
#include "math/special.hpp"

namespace kermack::jit {
namespace {

using namespace expr;  // NOLINT
using Numbers = std::vector<double>;

/// On the host, and on the oldest processor that the program runs on.
class Generated : public testing::TestWithParam<const char*> {
 protected:
  static Options options(std::uint32_t wide_spaces = 0, std::uint32_t lanes = 1) {
    return {wide_spaces, lanes, GetParam()};
  }

  Numbers run(const std::vector<Id>& nodes, Numbers point) {
    Numbers values(nodes.size());
    Aligned scratch;
    Kernel(graph, std::vector<Output>{{1, nodes}}, options())
        .run({point.data(), values.data()}, scratch);
    return values;
  }

  void expect_as_evaluated(const std::vector<Id>& nodes, const Numbers& point) {
    const Numbers expected = evaluate(graph, nodes, {point});
    const Numbers found = run(nodes, point);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      ASSERT_NEAR(found[i], expected[i], 1e-11 * (1 + std::abs(expected[i]))) << "output " << i;
    }
  }

  /// Rows of one shape on neighbouring, shared and scattered inputs, coupled through sums.
  std::vector<Value> strata(Random& random, const std::vector<Value>& x) {
    std::vector<Value> rows;
    const double density = random.uniform();
    for (std::size_t i = 0; i < x.size(); ++i) {
      std::vector<Value> weighted;
      std::vector<Value> products;
      for (std::size_t j = 0; j < x.size(); ++j) {
        if (random.uniform() < density) weighted.push_back(0.1 * random.uniform() * x[j]);
        if (j <= i) products.push_back(0.1 * x[j] * sin(x[i - j]));
      }
      const Value convolved(graph,
                            graph.dot(ids_of(graph, products), ids_of(graph, {x.data(), i + 1})));
      const std::vector<Value> leaves{
          x[i], x[0], x[random.below(x.size())], random.uniform(), sum(weighted), convolved};
      for (const Value& row : random_expressions(random.stream("shape"), leaves, 6, 2)) {
        rows.push_back(row + leaves[4] * leaves[5]);
      }
    }
    return rows;
  }

  void expect_error_below(Op op, const Numbers& points, double relative, double absolute) {
    std::vector<Id> nodes = inputs(graph, 0, points.size());
    for (Id& node : nodes) node = graph.apply(op, node);
    const Numbers found = run(nodes, points);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double expected = info(op).evaluate(points[i], 0, 0);
      if (found[i] == expected || (std::isnan(expected) && std::isnan(found[i]))) continue;
      ASSERT_NEAR(found[i], expected, std::max(absolute, relative * std::abs(expected)))
          << info(op).name << " of " << points[i];
    }
  }

  Graph graph;
};

TEST_P(Generated, StraightCodeAgreesWithTheEvaluator) {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::vector<Value> x = input_values(graph, 0, 5);
    expect_as_evaluated(ids_of(graph, random_expressions(random, x, 40, 15)),
                        random_numbers(random, 5));
  }
}

TEST_P(Generated, LoopsAndTheirGradientsAgreeWithTheEvaluator) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::vector<Value> x = input_values(graph, 0, 5 + 17 * seed);
    std::vector<Id> nodes = ids_of(graph, strata(random, x));
    const Id total = graph.sum(nodes);
    for (const Id derivative : adjoints(graph, {&total, 1}, {&Graph::one, 1}, ids_of(graph, x))) {
      nodes.push_back(derivative);
    }
    expect_as_evaluated(nodes, random_numbers(random, x.size()));
  }
}

TEST_P(Generated, EachLaneAgreesWithTheEvaluator) {
  for (const std::uint32_t lanes : {2, 4, 8, 16}) {
    Random random(lanes);
    const std::uint32_t count = lanes == 16 ? 5 : 12 * lanes;
    const std::vector<Value> x = input_values(graph, 0, count);
    const std::vector<Id> rows = ids_of(graph, strata(random, x));
    const std::vector<Id> changes =
        tangents(graph, rows, ids_of(graph, x), inputs(graph, 1, count));
    Numbers point = random_numbers(random, count);
    Numbers directions = random_numbers(random, count * lanes);
    Numbers found(changes.size() * lanes);
    Aligned scratch;
    Kernel(graph, std::vector<Output>{{2, changes}}, options(0b110, lanes))
        .run({point.data(), directions.data(), found.data()}, scratch);
    for (std::uint32_t lane = 0; lane < lanes; ++lane) {
      Numbers direction;
      for (std::uint32_t i = 0; i < count; ++i) direction.push_back(directions[i * lanes + lane]);
      const Numbers expected = evaluate(graph, changes, {point, direction});
      for (std::size_t i = 0; i < changes.size(); ++i) {
        ASSERT_NEAR(found[i * lanes + lane], expected[i], 1e-11 * (1 + std::abs(expected[i])));
      }
    }
  }
}

TEST_P(Generated, VectorFunctionsKeepTheirErrorBounds) {
  Random random(1);
  Numbers anywhere{0, -1, -2, HUGE_VAL, -HUGE_VAL, NAN, 5e-324, 1e-310, 709.7, 709.9, -800};
  Numbers positive{-1, -9, NAN, 8, 1, 2};
  for (int i = 0; i < 4000; ++i) {
    const double wide = std::exp(1400 * (random.uniform() - 0.5));
    const double near = std::exp(8 * (random.uniform() - 0.5));
    anywhere.insert(anywhere.end(), {wide, near, -near, 1400 * (random.uniform() - 0.5)});
    positive.insert(positive.end(), {std::pow(wide, 0.2), near});
  }
  for (const Op op : {Op::exp, Op::log, Op::log1p}) expect_error_below(op, anywhere, 1e-15, 1e-307);
  for (const Op op :
       {Op::lgamma, Op::digamma, Op::stirling_remainder, Op::stirling_remainder_derivative}) {
    expect_error_below(op, positive, 2e-14, 2e-14);
  }
}

TEST_P(Generated, CodeDoesNotGrowWithTheRows) {
  const auto instructions = [&](std::uint32_t rows) {
    std::vector<Value> terms;
    const std::vector<Value> x = input_values(graph, 0, rows + 1);
    for (std::uint32_t i = 1; i <= rows; ++i) terms.push_back((i + 1.0) * log(x[i] * x[0]) - x[i]);
    const Id total = sum(terms).id(graph);
    const std::vector<Id> gradient =
        adjoints(graph, {&total, 1}, {&Graph::one, 1}, ids_of(graph, x));
    return Kernel(graph, std::vector<Output>{{1, gradient}, {2, {total}}}, options())
        .instructions();
  };
  EXPECT_LE(instructions(6400), instructions(64));
}

/// (a, b) to (a b, a + b), which fails for a negative a.
struct ProductAndSum : Routines {
  bool call(std::uint32_t, const double* arguments, double* results) override {
    a = arguments[0];
    b = arguments[1];
    results[0] = a * b;
    results[1] = a + b;
    return a >= 0;
  }
  bool pullback(std::uint32_t, const double* adjoints, double* by_argument) override {
    by_argument[0] = adjoints[0] * b + adjoints[1];
    by_argument[1] = adjoints[0] * a + adjoints[1];
    return true;
  }
  double a = 0;
  double b = 0;
};

TEST_P(Generated, DifferentiatesThroughARoutine) {
  const std::vector<Value> x = input_values(graph, 0, 2);
  const Id call = graph.call(0, ids_of(graph, std::vector{2 * x[0], x[1]}), 2);
  const Id output =
      (Value(graph, graph.result(call, 0)) * Value(graph, graph.result(call, 1))).id(graph);
  const std::vector<Output> gradient{
      {1, adjoints(graph, {&output, 1}, {&Graph::one, 1}, ids_of(graph, x))}};
  const Kernel kernel(graph, gradient, options());
  Numbers point{3, 5};
  Numbers generated(2);
  Numbers evaluated(2);
  ProductAndSum routine;
  Aligned scratch;
  EXPECT_TRUE(kernel.run({point.data(), generated.data()}, scratch, &routine));
  EXPECT_TRUE(Evaluator(graph, gradient).run({point.data(), evaluated.data()}, &routine));
  EXPECT_EQ(generated, (Numbers{170, 96}));  // of 4 x^2 y + 2 x y^2
  EXPECT_EQ(evaluated, generated);
  point[0] = -1;
  EXPECT_FALSE(kernel.run({point.data(), generated.data()}, scratch, &routine));
}

INSTANTIATE_TEST_SUITE_P(Host, Generated, testing::Values(""));
#if defined(__x86_64__)
INSTANTIATE_TEST_SUITE_P(Baseline, Generated, testing::Values("x86-64"));
#endif

}  // namespace
}  // namespace kermack::jit
