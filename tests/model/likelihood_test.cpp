// The generated likelihood against closed forms, the plain densities and finite differences.
#include <fmt/core.h>

#include <array>
#include <numbers>
#include <numeric>

#include "model/simulate/simulator.hpp"
#include "model/written.hpp"

namespace kermack::model {
namespace {

const std::string decaying =
    "data d = \"d.csv\"\nparam k ~ lognormal(0, 1)\ncompartment X = 100\nflow out: X -> = k * X\n";

std::string counts_table(int rows) {
  std::string table = "t,y\n";
  for (int t = 1; t <= rows; ++t) table += fmt::format("{},{}\n", t, (t * 7) % 11);
  return table;
}

std::vector<double> expected_cells(const Definition& definition, const std::vector<double>& point) {
  Simulator simulator(definition, {}, {.observations = true});
  EXPECT_TRUE(simulator.run(point));
  return simulator.expected();
}

TEST(Likelihood, MatchesThePlainDensityOfEveryFamily) {
  for (const std::string law :
       {"normal(X, s)", "exponential(s / X)", "cauchy(X, s)", "student_t(s, X, 2)",
        "poisson(s * X)", "binomial(20, X / (100 + s))", "beta_binomial(20, s, X)",
        "neg_binomial(X, s)"}) {
    SCOPED_TRACE(law);
    const Definition definition =
        written(fmt::format("{}param s ~ lognormal(0, 1)\nobserve d.y ~ {}\n", decaying, law),
                counts_table(21));
    Density density(definition, {.rtol = 1e-11});
    expect_gradient_of_differences(density, {-2, 1});
    Simulator simulator(definition, {}, {.observations = true});
    ASSERT_TRUE(simulator.run(std::vector{0.1, 3.0}));
    const std::vector<double> terms = simulator.log_likelihood();
    const double plain = std::accumulate(terms.begin(), terms.end(), 0.0);
    EXPECT_NEAR(declared_gradient(definition, {}, std::vector{0.1, 3.0}).log_likelihood, plain,
                1e-11 * std::abs(plain));
  }
}

/// The rows of 36 strata fill two blocks of a loop, and those of 9 are written out.
TEST(Likelihood, ALoopOverRowsGivesTheSumOfItsParts) {
  const auto over_strata = [](const std::string& law, int first, int end) {
    std::string table = "t,g,y,n\n";
    for (int row = 7 * first; row < 7 * end; ++row) {
      const std::string count = row % 53 == 9 ? "<5" : std::to_string(row * 7 % 11);
      table += fmt::format("{},g{},{},{}\n", 1 + row % 7, row / 7, count, 11 + row % 5);
    }
    const Definition definition = written(
        "data d = \"d.csv\", censored = y, censored_min = 0\nindex g = d.g\nparam k ~ lognormal(0, "
        "1)\n"
        "param s ~ lognormal(0, 1)\ncompartment X = 100\nflow X -> = k * X\nreport r = s\nobserve "
        "d.y[g] ~ " +
            law,
        table);
    const DeclaredGradient found = declared_gradient(definition, {}, std::vector{0.5, 3.0});
    // Less the slopes of the priors.
    return std::array{found.log_likelihood, found.gradient[0] + (1 + std::log(0.5)) / 0.5,
                      found.gradient[1] + (1 + std::log(3.0)) / 3};
  };
  for (const std::string law : {"neg_binomial(X, s)", "binomial(d.n, X / (100 + s))",
                                "student_t(s, X, s * d.n)", "normal(d.n, 2)"}) {
    std::array<double, 3> wanted{};
    for (int first = 0; first < 36; first += 9) {
      const std::array<double, 3> part = over_strata(law, first, first + 9);
      for (std::size_t i = 0; i < part.size(); ++i) wanted[i] += part[i];
    }
    const std::array<double, 3> found = over_strata(law, 0, 36);
    for (std::size_t i = 0; i < found.size(); ++i) {
      EXPECT_NEAR(found[i], wanted[i], 1e-10 * (1 + std::abs(wanted[i]))) << law << ", " << i;
    }
  }
}

TEST(Likelihood, ALoopTakesZeroCountsAtZeroMeans) {
  std::string table = "t,y\n";
  for (int t = 0; t < 100; ++t) table += fmt::format("{},{}\n", t, t < 70 ? 0 : t % 3);
  Density density(written("data d = \"d.csv\"\nparam k ~ lognormal(0, 1)\ncompartment X = 0\n"
                          "flow -> X = if(t < 69.5, 0, k)\nobserve d.y ~ neg_binomial(X, 1 / k)\n",
                          table),
                  {});
  expect_gradient_of_differences(density, {0.2});
}

TEST(Likelihood, TheCeilingIsThePriorForCountsAndHoldsForNarrowDensities) {
  const std::vector free{-2.0};
  Density counts(written(decaying + "observe d.y ~ poisson(X)\n", counts_table(3)), {});
  EXPECT_NEAR(counts.ceiling(free), -2 - 0.5 * std::log(2 * std::numbers::pi), 1e-12);
  Density narrow(written(decaying + "observe d.y ~ normal(7, 1e-150)\n", counts_table(1)), {});
  EXPECT_GT(density_at(narrow, free), 300);
  EXPECT_GT(narrow.ceiling(free), density_at(narrow, free));
}

TEST(Likelihood, TakesAZeroCountAtAZeroMean) {
  Density density(written("data d = \"d.csv\"\nparam k ~ lognormal(0, 1)\ncompartment X = 0\n"
                          "flow -> X = if(t < 2.5, 0, k)\nobserve d.y ~ neg_binomial(X, 1 / k)\n",
                          "t,y\n0,0\n1,0\n2,0\n3,1\n"),
                  {});
  expect_gradient_of_differences(density, {0.2});
}

TEST(Likelihood, CountsEachRowsOwnPeriod) {
  const auto left = [](double t) { return 100 * std::exp(-0.2 * t); };
  const std::vector<double> cells = expected_cells(
      written(decaying +
                  "data e = \"e.csv\", label = start\nobserve d.y ~ poisson(incidence(out))\n"
                  "observe e.y ~ poisson(incidence(out))\n",
              "t,y\n1,3\n2,3\n3,\n4,3\n6,3\n7,1\n", "t,y\n0,5\n7,5\n"),
      {0.2});
  const std::vector<std::pair<double, double>> periods{{0, 1}, {1, 2}, {3, 4}, {5, 6},
                                                       {6, 7}, {0, 7}, {7, 14}};
  ASSERT_EQ(cells.size(), periods.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    EXPECT_NEAR(cells[i] / (left(periods[i].first) - left(periods[i].second)), 1, 1e-5);
  }
}

TEST(Delay, AppliesATableOfShares) {
  const auto left = [](double t) { return 100 * std::exp(-0.2 * t); };
  const std::vector<double> cells =
      expected_cells(written(decaying + "data e = \"e.csv\"\n"
                                        "observe d.y ~ poisson(incidence(out, delay = e.share))\n",
                             counts_table(3), "lag,share\n0,0.25\n2,0.75\n"),
                     {0.2});
  EXPECT_NEAR(cells[1], 0.25 * (left(1) - left(2)), 1e-4);
  EXPECT_NEAR(cells[2], 0.25 * (left(2) - left(3)) + 0.75 * (left(0) - left(1)), 1e-4);
}

TEST(Delay, OfGammaShapeMatchesAChainOfCompartments) {
  const std::string growing =
      "data d = \"d.csv\"\nparam r ~ lognormal(0, 1)\ncompartment I = 1\nflow new: -> I = 0.3 * "
      "I\n";
  const std::vector<double> delayed = expected_cells(
      written(growing + "observe d.y ~ poisson(incidence(new, delay = gamma(2, r)))\n",
              counts_table(20)),
      {0.5});
  const std::vector<double> chained = expected_cells(
      written(growing + "compartment A, B\nflow -> A = 0.3 * I\nflow A -> B = r * A\n"
                        "flow seen: B -> = r * B\nobserve d.y ~ poisson(incidence(seen))\n",
              counts_table(20)),
      {0.5});
  for (std::size_t i = 0; i < delayed.size(); ++i) {
    EXPECT_NEAR(delayed[i] / chained[i], 1, i == 0 ? 1e-2 : 1e-3) << "row " << i;
  }
}

TEST(Delay, OfLognormalShapeShiftsALinearFlowByItsMean) {
  const std::vector<double> cells = expected_cells(
      written("data d = \"d.csv\"\nparam m ~ normal(0, 1)\ncompartment X\nflow in: -> X = t\n"
              "observe d.y ~ poisson(incidence(in, delay = lognormal(m, 0.3)))\n",
              counts_table(30)),
      {1.2});
  EXPECT_NEAR(29.5 - cells.back(), std::exp(1.2 + 0.045), 1e-3);  // a thousandth of a cell
}

TEST(Delay, HasAGradientByItsArguments) {
  for (const std::string family : {"gamma", "lognormal"}) {
    Density density(written(fmt::format("{}param a ~ lognormal(0, 1)\nparam b ~ lognormal(0, 1)\n"
                                        "observe d.y ~ poisson(incidence(out, delay = {}(a, b)))\n",
                                        decaying, family),
                            counts_table(25)),
                    {.rtol = 1e-11});
    expect_gradient_of_differences(density, {-2, 0.5, -0.6});
  }
}

TEST(Likelihood, OfAMultinomialTakesEachRowsTotalAsGiven) {
  const Definition definition = written(
      "data d = \"d.csv\"\nindex k = [a, b]\nparam w[k] ~ dirichlet(1)\n"
      "observe d.y[i in k] ~ multinomial(w[i])\n",
      "t,k,y\n1,a,1\n1,b,3\n");
  const DeclaredGradient found = declared_gradient(definition, {}, std::vector{0.4, 0.6});
  EXPECT_NEAR(found.log_likelihood, std::log(4 * 0.4 * 0.6 * 0.6 * 0.6), 1e-12);
  EXPECT_NEAR(expected_cells(definition, {0.4, 0.6})[1], 2.4, 1e-12);
}

TEST(Simulator, GivesNumbersAndCurves) {
  const Definition definition =
      written(decaying +
                  "observe d.y ~ poisson(X)\nreport life = 1 / k\n"
                  "report scaled = if(t < 1, k, 2) * X\nreport daily = incidence(out)\n",
              counts_table(2));
  Simulator original(definition, {},
                     {{definition.numbers[0].value},
                      {definition.curves[0].value, definition.curves[1].value},
                      {0, 0.5, 3}});
  Simulator simulator(original);
  ASSERT_TRUE(simulator.run(std::vector{0.25}));
  const auto left = [](double t) { return 100 * std::exp(-0.25 * t); };
  EXPECT_EQ(simulator.numbers()[0], 4);
  EXPECT_NEAR(simulator.curve(0)[1], 0.25 * left(0.5), 1e-4);
  EXPECT_NEAR(simulator.curve(0)[2], 2 * left(3), 1e-3);
  EXPECT_EQ(simulator.curve(1)[0], 0);
  EXPECT_NEAR(simulator.curve(1)[1], 100 - left(0.5), 1e-4);
  EXPECT_NEAR(simulator.curve(1)[2], left(2) - left(3), 1e-4);
}

TEST(Density, RejectsAndCountsAFailedSolve) {
  Density density(written("data d = \"d.csv\"\nparam k ~ lognormal(0, 1)\ncompartment X = 1\n"
                          "flow -> X = k * X^2\nobserve d.y ~ poisson(X)\n",
                          counts_table(5)),
                  {});
  const double before = density_at(density, {-3});
  EXPECT_EQ(density_at(density, {0}), -HUGE_VAL);
  EXPECT_EQ(density_at(density, {1}), -HUGE_VAL);
  EXPECT_EQ(density_at(density, {-3}), before);
  EXPECT_EQ(density.failures().count, 2);
  const std::string cause = density.failures().first_cause;
  EXPECT_NE(cause.find("`X` changes too fast to follow at t = 1"), std::string::npos) << cause;
  EXPECT_NE(cause.find("k * X^2"), std::string::npos) << cause;
}

TEST(Density, NamesARowThatTheModelCannotProduce) {
  const Definition definition =
      written(decaying + "observe d.y ~ poisson(X - 90)\n", counts_table(3));
  try {
    declared_gradient(definition, {}, std::vector{0.1});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find("`d.y` is 3 at t = 2"), std::string::npos);
  }
}

}  // namespace
}  // namespace kermack::model
