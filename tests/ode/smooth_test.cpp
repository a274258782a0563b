// Smooth systems against closed forms and published values.
#include <algorithm>
#include <numeric>

#include "ode/problem.hpp"
#include "ode/step/tableau.hpp"

namespace kermack::ode {
namespace {

std::vector<double> whole_times(int first, int last) {
  std::vector<double> times(last - first + 1);
  std::iota(times.begin(), times.end(), first);
  return times;
}

/// Parameters beta and gamma; the daily incidence is read.
void write_sir(TestProblem& sir, double population, double seed, int days) {
  const Value infection = sir.p(0) * sir.y(0) * sir.y(1) / population;
  sir.state(population - seed, -infection);
  sir.state(seed, infection - sir.p(1) * sir.y(1));
  sir.state(0, sir.p(1) * sir.y(1));
  sir.integrate(infection, whole_times(0, days));
}

TEST(Tableau, MeetsTheQuadratureConditionsOfItsOrders) {
  for (int power = 0; power < 5; ++power) {
    double whole = 0;
    double error = 0;
    double dense = 0;
    for (std::size_t s = 0; s < tableau::stages; ++s) {
      const double node = std::pow(tableau::c[s], power);
      whole += tableau::a.back()[s] * node;
      error += tableau::error[s] * node;
      for (std::size_t p = 0; p < 4; ++p)
        dense += tableau::dense[p][s] * std::pow(0.3, p + 1) * node;
    }
    EXPECT_NEAR(whole, 1.0 / (power + 1), 1e-14);
    if (power == 4) break;
    EXPECT_NEAR(error, 0, 1e-14);
    EXPECT_NEAR(dense, std::pow(0.3, power + 1) / (power + 1), 1e-13);
  }
}

TEST(Solve, FollowsLogisticGrowthWithItsInitialValue) {
  TestProblem growth;
  growth.state(growth.p(1), growth.p(0) * growth.y(0) * (1 - growth.y(0)));
  growth.read({0}, {0, 2.5, 7});
  const double rate = 0.9;
  const double first = 0.01;
  std::vector<double> values;
  std::vector<double> gradient(2);
  for (const double t : growth.equations.times) {
    const double y = 1 / (1 + (1 / first - 1) * std::exp(-rate * t));
    values.push_back(y);
    gradient[0] += t * y * (1 - y);
    gradient[1] += y * (1 - y) / (first * (1 - first));
  }
  expect_closed_form(growth, {rate, first}, values, gradient);
}

TEST(Solve, IntegratesAFlowOverEachInterval) {
  TestProblem decay;
  decay.state(100, -decay.p(0) * decay.y(0));
  decay.integrate(decay.p(0) * decay.y(0), {1, 2, 9});
  const auto left = [](double t) { return 100 * std::exp(-0.3 * t); };
  expect_closed_form(decay, {0.3}, {left(1) - left(2), left(2) - left(9)}, {9 * left(9) - left(1)});
}

TEST(Solve, KeepsTheDigitsOfATinyLateIncidence) {
  TestProblem sir;
  write_sir(sir, 1e9, 1, 200);
  const auto tight = sir.solve({1.5, 0.5}, {.rtol = 1e-12});
  const auto usual = sir.solve({1.5, 0.5});
  ASSERT_LT(tight.results.back(), 1e-20);
  EXPECT_GT(*std::min_element(usual.results.begin(), usual.results.end()), 0);
  expect_relative(usual.results, tight.results, 2e-4);
}

TEST(Solve, GivesTheSameInPeopleAndInFractions) {
  TestProblem people;
  TestProblem fractions;
  write_sir(people, 8e6, 2, 100);
  write_sir(fractions, 1, 2 / 8e6, 100);
  const auto large = people.solve({0.8, 0.3});
  auto small = fractions.solve({0.8, 0.3});
  for (double& value : small.results) value *= 8e6;
  expect_relative(small.results, large.results, 1e-8);
  EXPECT_EQ(small.steps, large.steps);
}

TEST(Solve, DropsUnreadStatesAndFindsTheFewestInputs) {
  TestProblem sir;
  const Value infection = sir.p(0) * sir.p(1) * sir.p(2) * sir.y(0) * sir.y(1);
  sir.state(0.99, -infection);
  sir.state(0.01, infection - 0.2 * sir.y(1));
  sir.state(sir.p(3), 0.2 * sir.y(1));
  sir.read({1}, {10});
  const System system(sir.graph, sir.equations, {});
  EXPECT_EQ(system.lowered().sizes.states, 2);
  EXPECT_EQ(system.lowered().sizes.inputs, 1);
}

TEST(Solve, FollowsSensitivitiesAtAnEquilibrium) {
  TestProblem rest;
  rest.state(2, rest.p(0) - rest.y(0) * rest.y(0));
  rest.read({0}, {0.25, 50});
  expect_closed_form(rest, {4}, {2, 2}, {0.25 * (1 - std::exp(-1)) + 0.25});
}

TEST(Solve, DoesNotStepOverABriefPulse) {
  TestProblem pulse;
  pulse.state(1, pulse.p(0) * exp(-0.5 * (pulse.t() - 61.3) * (pulse.t() - 61.3)));
  pulse.read({0}, {100});
  const double area = std::sqrt(2 * std::numbers::pi);
  expect_closed_form(pulse, {3}, {1 + 3 * area}, {area});
}

void write_robertson(TestProblem& kinetics, double end) {
  const Value first = kinetics.p(0) * kinetics.y(0);
  const Value second = kinetics.p(1) * kinetics.y(1) * kinetics.y(2);
  const Value third = kinetics.p(2) * kinetics.y(1) * kinetics.y(1);
  kinetics.state(1, second - first);
  kinetics.state(0, first - second - third);
  kinetics.state(0, third);
  kinetics.read({0, 1, 2}, {end});
}

// The reference solution of ROBER in Mazzia and Magherini's test set for initial value solvers.
TEST(Stiff, SwitchesToBdfForRobertsonsProblem) {
  TestProblem kinetics;
  write_robertson(kinetics, 1e11);
  const auto answer = kinetics.solve({0.04, 1e4, 3e7});
  ASSERT_TRUE(answer.solved);
  EXPECT_EQ(answer.integrator, Integrator::bdf);
  expect_relative(answer.results,
                  {0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050}, 1e-4);
}

TEST(Stiff, HasTheGradientOfTheExplicitSolver) {
  TestProblem kinetics;
  write_robertson(kinetics, 40);
  const std::vector<double> rates{0.04, 1e4, 3e7};
  const auto stiff = kinetics.solve(rates, {}, {1});
  const auto slow =
      kinetics.solve(rates, {.rtol = 1e-9, .max_steps = 1000000, .method = Method::rk45}, {1});
  ASSERT_TRUE(stiff.solved && slow.solved);
  EXPECT_EQ(stiff.integrator, Integrator::bdf);
  expect_relative(stiff.results, slow.results, 1e-5);
  expect_relative(stiff.gradient, slow.gradient, 1e-4);
}

TEST(Stiff, UsesASparseJacobianForALongChain) {
  TestProblem chain;
  constexpr std::uint32_t length = 60;
  for (std::uint32_t i = 0; i < length; ++i) {
    const Value inflow = i == 0 ? Value(0) : chain.p(0) * chain.y(i - 1);
    chain.state(i == 0 ? 1 : 0, inflow - chain.p(0) * chain.y(i));
  }
  chain.read({length - 1}, {10});
  const double poisson = std::exp((length - 1) * std::log(55.0) - 55 - std::lgamma(length));
  expect_closed_form(chain, {5.5}, {poisson}, {poisson * ((length - 1) / 5.5 - 10)});
}

TEST(Stiff, UsesTheMatrixExponentialForAFastLinearSystem) {
  TestProblem pools;
  pools.state(1, -pools.p(0) * pools.y(0) + 1e5 * pools.y(1));
  pools.state(0, pools.p(0) * pools.y(0) - 1e5 * pools.y(1));
  pools.read({1}, {10, 20});
  pools.integrate(pools.y(1), {10, 20});
  const auto answer = pools.solve({3e5});
  EXPECT_EQ(answer.integrator, Integrator::exponential);
  expect_relative(answer.results, {0.75, 0.75, 7.5}, 1e-7);
  expect_relative(answer.gradient, {12 * 1e5 / (4e5 * 4e5)}, 1e-6);
}

TEST(Failure, NamesTheStateAndTimeOfABlowUp) {
  TestProblem blow_up;
  blow_up.state(1, 0.1 * blow_up.y(1));
  blow_up.state(1, blow_up.p(0) * blow_up.y(1) * blow_up.y(1));
  blow_up.read({0}, {5});
  const auto answer = blow_up.solve({0.5});
  EXPECT_FALSE(answer.solved);
  EXPECT_NEAR(answer.failure.time, 2, 1e-3);
  EXPECT_EQ(answer.failure.state, 1);
}

TEST(Failure, ReportsNanAndTheLimitOnSteps) {
  TestProblem root;
  root.state(1, sqrt(root.p(0) - root.t()));
  root.read({0}, {5});
  const auto invalid = root.solve({3});
  EXPECT_EQ(invalid.failure.fault, Fault::not_finite);
  EXPECT_NEAR(invalid.failure.time, 3, 1e-3);
  EXPECT_EQ(root.solve({6}, {.max_steps = 3}).failure.fault, Fault::too_many_steps);
}

}  // namespace
}  // namespace kermack::ode
