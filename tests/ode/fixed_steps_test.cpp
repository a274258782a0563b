// Fixed steps against the recurrences that they stand for.
#include "ode/problem.hpp"

namespace kermack::ode {
namespace {

TEST(FixedSteps, FollowTheirTaylorPolynomials) {
  constexpr double z = -0.7 * 0.25;
  constexpr double second = 1 + z + z * z / 2;
  constexpr double third = second + z * z * z / 6;
  for (const auto& [method, factor, derivative] :
       {std::tuple{FixedMethod::euler, 1 + z, 1.0}, std::tuple{FixedMethod::rk2, second, 1 + z},
        std::tuple{FixedMethod::rk4, third + z * z * z * z / 24, third}}) {
    TestProblem decay;
    decay.state(1, -decay.p(0) * decay.y(0));
    decay.read({0}, {2});
    decay.integrate(decay.p(0) * decay.y(0), {0, 1});
    decay.equations.fixed_steps = {method, 0.25};
    for (const Sensitivity sensitivity : {Sensitivity::forward, Sensitivity::adjoint}) {
      const auto answer = decay.solve({0.7}, {.sensitivity = sensitivity});
      expect_relative(answer.results, {std::pow(factor, 8), 1 - std::pow(factor, 4)}, 1e-13);
      expect_relative(answer.gradient,
                      {(std::pow(factor, 3) - 2 * std::pow(factor, 7)) * derivative}, 1e-13, 1);
    }
  }
}

TEST(FixedSteps, TestConditionsOnlyAtTheirOwnTimes) {
  TestProblem tank;
  tank.state(0, select(tank.t() >= tank.p(0), 10, 0) + select(equal(tank.t(), 0.3), 100, 0));
  tank.read({0}, {0.35, 1});
  tank.equations.fixed_steps = {FixedMethod::euler, 0.1};
  const auto answer = tank.solve({0.72});
  expect_relative(answer.results, {5, 12}, 1e-12);
  EXPECT_EQ(answer.gradient[0], 0);
}

TEST(FixedSteps, PassUpdatesAlongOnceAStep) {
  TestProblem line;
  line.state(0, line.p(0));
  line.state(-1, 0);
  line.state(-2, 0);
  line.read({2}, {0.1, 3 * 0.1, 0.7 - 1e-16, 0.75});
  line.equations.fixed_steps = {
      FixedMethod::rk4, 0.1, {{1, line.y(0).id(line.graph)}, {2, line.y(1).id(line.graph)}}};
  for (const Sensitivity sensitivity : {Sensitivity::forward, Sensitivity::adjoint}) {
    const auto answer = line.solve({2}, {.sensitivity = sensitivity});
    expect_relative(answer.results, {-1, 0.2, 1, 1}, 1e-12);
    expect_relative(answer.gradient, {1.1}, 1e-12);
  }
}

}  // namespace
}  // namespace kermack::ode
