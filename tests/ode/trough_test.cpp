// States that sink very low, or start there, and later matter.
#include <numbers>

#include "ode/log_scale.hpp"
#include "ode/problem.hpp"

namespace kermack::ode {
namespace {

/// The logarithm of the first result, and its derivative by the first parameter, in every way.
void expect_logarithm(TestProblem& problem, const std::vector<double>& parameters, double logarithm,
                      double derivative, double tolerance = 1e-3) {
  for (const Settings& settings :
       {Settings{.sensitivity = Sensitivity::forward},
        Settings{.sensitivity = Sensitivity::adjoint}, Settings{.method = Method::bdf}}) {
    SCOPED_TRACE(settings.method == Method::bdf ? -1 : static_cast<int>(settings.sensitivity));
    const TestProblem::Answer answer = problem.solve(parameters, settings, {1});
    ASSERT_TRUE(answer.solved) << static_cast<int>(answer.failure.fault);
    EXPECT_NEAR(std::log(answer.results[0]), logarithm, tolerance);
    EXPECT_NEAR(answer.gradient[0] / answer.results[0], derivative,
                tolerance * std::abs(derivative));
  }
}

/// log y = p t (t - 200) / 2 is lowest at t = 100, where it is -5000 p.
TEST(Trough, ReturnsFromAnyDepth) {
  for (const double depth : {50.0, 300.0, 600.0, 1200.0}) {
    SCOPED_TRACE(depth);
    TestProblem dip;
    dip.state(1, dip.p(0) * (dip.t() - 100) * dip.y(0));
    dip.read({0}, {201});
    expect_logarithm(dip, {depth / 5000}, depth / 5000 * 100.5, 100.5, 3e-3);
  }
}

/// The states of the reference are S, log I and log E.
TEST(Trough, TimesTheSecondEpidemicOfAnSeirModelWithBirths) {
  constexpr double births = 1.0 / (60 * 365);
  const auto log_infectious = [&](double beta) {
    const auto rates = [&](double, const LogState& x) {
      const double ratio = std::exp(x[2] - x[1]);
      return LogState{births * (1 - x[0]) - beta * x[0] * std::exp(x[1]), 0.5 * ratio - 0.25,
                      beta * x[0] / ratio - 0.5};
    };
    return integrate_tightly(rates, {1, std::log(1e-5), std::log(1e-5)}, 0, 6000)[1];
  };
  TestProblem seir;
  const Value infection = seir.p(0) * seir.y(0) * seir.y(2);
  seir.state(1, births * (1 - seir.y(0)) - infection);
  seir.state(1e-5, infection - 0.5 * seir.y(1));
  seir.state(1e-5, 0.5 * seir.y(1) - 0.25 * seir.y(2));
  seir.read({2}, {6000});
  expect_logarithm(seir, {1.8}, log_infectious(1.8),
                   (log_infectious(1.8001) - log_infectious(1.7999)) / 2e-4, 5e-3);
}

TEST(Trough, FollowsATinySeedFromAnEventOrAnInflow) {
  TestProblem seeded;
  seeded.state(1e9, -1e-5 * seeded.y(0));
  seeded.state(0, seeded.p(0) * seeded.y(1));
  seeded.event(seeded.t() >= 100, 1, 1e-40);
  seeded.read({1, 0}, {1000});
  expect_logarithm(seeded, {0.1}, std::log(1e-40) + 90, 900);

  TestProblem imported;
  imported.state(1e9, -1e-5 * imported.y(0));
  imported.state(0, imported.p(0) * imported.y(1) + 1e-40);
  imported.read({1, 0}, {1000});
  expect_logarithm(imported, {0.1}, std::log(1e-39) + 100, 990);
}

/// What grows is the pulse's far tail, 12 widths before its centre, where it is 5e-32.
TEST(Trough, GrowsFromTheTailOfAPulse) {
  TestProblem tail;
  const Value distance = (tail.t() - 900) / 30;
  tail.state(0, tail.p(0) * tail.y(0) + exp(-0.5 * distance * distance));
  tail.read({0}, {900});
  expect_logarithm(tail, {0.4}, std::log(30 * std::sqrt(2 * std::numbers::pi)) + 72, 360);
}

/// The inflow starts with a kink that no guard locates, when the state is at 1e-87.
TEST(Trough, IsFilledByAnInflowThatStartsFromNothing) {
  TestProblem refilled;
  const Value since = max(refilled.t() - refilled.p(0), 0);
  refilled.state(1, since * since - (2 + 0.001 * sin(refilled.t() * 1e-9)) * refilled.y(0));
  refilled.read({0}, {130});
  const double level = 900.0 / 2 - 30.0 / 2 + 0.25;
  expect_logarithm(refilled, {100}, std::log(level), -(30 - 0.5) / level);
}

/// The last state's inflow is the difference of two totals, and ends as their rounding noise.
TEST(Trough, DoesNotStallInRoundingNoise) {
  TestProblem totals;
  const Value infectious = totals.y(0) - totals.y(1);
  const Value infection = totals.p(0) * (1e4 - totals.y(0)) * infectious / 1e4;
  totals.state(5, infection);
  totals.state(0, infectious);
  totals.state(0, infectious - (1 + 0.1 * cos(totals.t())) * totals.y(2));
  totals.read({2}, {400});
  totals.integrate(infection, {0, 400});
  for (const Method method : {Method::rk45, Method::bdf}) {
    const auto answer = totals.solve({2}, {.method = method});
    ASSERT_TRUE(answer.solved);
    EXPECT_LT(answer.steps, 6000);
    EXPECT_NEAR(answer.results[0], 0, 1e-8);
    const double ever = answer.results[1] + 5;  // the final-size relation
    EXPECT_NEAR(std::log((1e4 - ever) / (1e4 - 5)), -2 * ever / 1e4, 1e-4);
  }
}

/// The fast state follows the slow one so closely that the solution is that of the first test.
TEST(Trough, ReturnsInAStiffSystem) {
  TestProblem stiff;
  const Value rate = stiff.p(0) * (stiff.t() - 100);
  stiff.state(1, stiff.y(1) + (rate - 1) * stiff.y(0));
  stiff.state(1, 1e7 * (stiff.y(0) - stiff.y(1)));
  stiff.read({0}, {201});
  const auto answer = stiff.solve({0.06});
  ASSERT_TRUE(answer.solved);
  EXPECT_EQ(answer.integrator, Integrator::bdf);
  EXPECT_NEAR(std::log(answer.results[0]), 0.06 * 100.5, 1e-3);
  EXPECT_NEAR(answer.gradient[0] / answer.results[0], 100.5, 0.2);
}

}  // namespace
}  // namespace kermack::ode
