// Censored values: their probability and its gradient, and what replacing them does.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "math/density.hpp"
#include "model/simulate/simulator.hpp"
#include "model/written.hpp"

namespace kermack::model {
namespace {

using Pair = std::vector<double>;

/// Term by term, from the densities that tests/math holds to their definitions.
double summed(math::Family family, const Pair& arguments, double low, double high) {
  std::vector<double> terms;
  for (int k = static_cast<int>(low); k <= std::min(high, 5000.0); ++k) {
    terms.push_back(math::log_density<double>(family, k, arguments));
    if (!std::isfinite(terms.back())) terms.back() = -HUGE_VAL;
  }
  const double top = *std::max_element(terms.begin(), terms.end());
  double total = 0;
  for (const double term : terms) total += std::exp(term - top);
  return top + std::log(total);
}

Definition with_cells(const std::string& law, const std::vector<std::string>& cells,
                      const std::string& options = "") {
  std::string table = "day,y\n";
  for (std::size_t i = 0; i < cells.size(); ++i) table += fmt::format("{},{}\n", i + 1, cells[i]);
  return written(fmt::format("data d = \"d.csv\", censored = y{}\nparam a ~ uniform(-1, 1e15)\n"
                             "param b ~ uniform(-1, 1e15)\nreport c = a + b\nobserve d.y ~ {}",
                             options, law),
                 table);
}

/// Generated code and the plain evaluator give `exact`, and the gradient is that of its
/// differences.
void expect_likelihood(const Definition& definition, const std::vector<Pair>& points,
                       const std::function<double(const Pair&)>& exact) {
  Simulator simulator(definition, {}, {.observations = true});
  for (const Pair& point : points) {
    SCOPED_TRACE(testing::PrintToString(point));
    const double wanted = exact(point);
    const DeclaredGradient found = declared_gradient(definition, {}, point);
    EXPECT_NEAR(found.log_likelihood, wanted, 1e-9 * (1 + std::abs(wanted)));
    ASSERT_TRUE(simulator.run(point));
    const std::vector<double> terms = simulator.log_likelihood();
    EXPECT_NEAR(std::accumulate(terms.begin(), terms.end(), 0.0), wanted,
                1e-9 * (1 + std::abs(wanted)));
    for (std::size_t i = 0; i < point.size(); ++i) {
      Pair above = point;
      Pair below = point;
      above[i] *= 1 + 1e-5;
      below[i] *= 1 - 1e-5;
      const double derivative = (exact(above) - exact(below)) / 2e-5;
      EXPECT_NEAR(found.gradient[i] * point[i], derivative, 1e-6 * (1 + std::abs(derivative))) << i;
    }
  }
}

TEST(Censored, CountsHaveTheProbabilityOfTheirRange) {
  const std::vector<std::string> cells{"<5",  "≤ 5", "1-4", "7",       "<1",
                                       "<50", ">=3", ">40", "10 to 60"};
  const std::vector<math::Interval> ranges{{0, 4},  {0, 5},        {1, 4},         {7, 7},  {0, 0},
                                           {0, 49}, {3, HUGE_VAL}, {41, HUGE_VAL}, {10, 60}};
  const auto total = [&](math::Family family, const Pair& arguments) {
    double sum = 0;
    for (const math::Interval& each : ranges) sum += summed(family, arguments, each.low, each.high);
    return sum;
  };
  expect_likelihood(with_cells("poisson(a)", cells), {{1e-6, 1}, {3, 1}, {45, 1}, {2000, 1}},
                    [&](const Pair& x) { return total(math::Family::poisson, {x[0]}); });
  expect_likelihood(with_cells("neg_binomial(a, b)", cells),
                    {{1e-6, 2}, {3, 3}, {40, 0.5}, {30, 1e9}, {900, 400}},
                    [&](const Pair& x) { return total(math::Family::neg_binomial, x); });
  expect_likelihood(with_cells("binomial(55, a)", cells), {{1e-9, 1}, {0.5, 1}, {0.95, 1}},
                    [&](const Pair& x) {
                      return total(math::Family::binomial, {55, x[0]});
                    });
  expect_likelihood(with_cells("beta_binomial(8, a, b)", {"<5", "6-20"}), {{2, 1}, {0.3, 7}},
                    [&](const Pair& x) {
                      return summed(math::Family::beta_binomial, {8, x[0], x[1]}, 0, 4) +
                             summed(math::Family::beta_binomial, {8, x[0], x[1]}, 6, 8);
                    });
}

TEST(Censored, SmallCountsAreCertainAtAMeanOfZero) {
  for (const char* law : {"poisson(a)", "neg_binomial(a, b)", "binomial(9, a)"}) {
    const DeclaredGradient found =
        declared_gradient(with_cells(law, {"<5", "<50"}), {}, Pair{0, 2});
    EXPECT_EQ(found.log_likelihood, 0) << law;
    EXPECT_EQ(found.gradient, (Pair{0, 0})) << law;
  }
}

TEST(Censored, ContinuousValuesHaveTheMassOfTheirRange) {
  const auto below = [](double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; };
  expect_likelihood(with_cells("normal(a, b)", {"<-0.5", ">3", "1 – 2.5"}), {{1, 2}, {2, 0.2}},
                    [&](const Pair& x) {
                      return std::log(below((-0.5 - x[0]) / x[1]) * below((x[0] - 3) / x[1]) *
                                      (below((2.5 - x[0]) / x[1]) - below((1 - x[0]) / x[1])));
                    });
  expect_likelihood(with_cells("exponential(a)", {"<2", ">3"}, ", censored_min = 0.5"), {{0.7, 1}},
                    [](const Pair& x) {
                      return std::log(std::exp(-0.5 * x[0]) - std::exp(-2 * x[0])) - 3 * x[0];
                    });
}

TEST(Censored, NewValuesFollowTheColumnsRule) {
  const auto after = [](const Definition& definition, const Pair& cells) {
    std::string text;
    const Definition changed = with_observed_cells(definition, cells);
    for (const Row& row : changed.observations[0].rows) {
      text += (row.censored ? describe(*row.censored) : fmt::format("{}", row.observed[0])) + ";";
    }
    return text;
  };
  const Definition ruled = with_cells("poisson(a)", {"<5", "0", "9", ">99"}, ", censored_min = 1");
  EXPECT_EQ(after(ruled, observed_cells(ruled)), "1 to 4;0;9;at least 100;");
  EXPECT_EQ(after(ruled, {0, 4, 100, 5}), "0;1 to 4;at least 100;5;");
  // Neither of these intervals holds throughout, so each stays with its row.
  const Definition mixed = with_cells("poisson(a)", {"<5", "<10", "12", "20-29", "25"});
  EXPECT_EQ(after(mixed, observed_cells(mixed)), "0 to 4;0 to 9;12;20 to 29;25;");
  EXPECT_EQ(after(mixed, {7, 2, 2, 21, 21}), "7;0 to 9;2;20 to 29;21;");
}

}  // namespace
}  // namespace kermack::model
