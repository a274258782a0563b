// Pulses that are far shorter than a step, against their areas in closed form.
#include <functional>
#include <numbers>

#include "ode/problem.hpp"

namespace kermack::ode {
namespace {

constexpr double pi = std::numbers::pi;

/// A function of the distance from the centre, in widths, with its integral.
struct Shape {
  const char* name;
  std::function<Value(Value)> height;
  double area;
};

const std::vector<Shape>& shapes() {
  static const std::vector<Shape> all{
      {"bell", [](Value x) { return exp(-0.5 * x * x); }, std::sqrt(2 * pi)},
      {"flat top", [](Value x) { return exp(-pow(x, 4)); }, 2 * std::tgamma(1.25)},
      {"logistic difference", [](Value x) { return inv_logit(x + 1) - inv_logit(x - 1); }, 2},
      {"logistic product", [](Value x) { return inv_logit(x) * inv_logit(-x); }, 1},
      {"tanh", [](Value x) { return 1 - tanh(x) * tanh(x); }, 2},
      {"cusp", [](Value x) { return exp(-abs(x)); }, 2},
      {"parabola", [](Value x) { return pow(max(1 - x * x, 0), 2); }, 16.0 / 15},
      {"rational", [](Value x) { return 1 / (1 + pow(x, 20)); }, (pi / 10) / std::sin(pi / 20)},
      {"gamma", [](Value x) { return pow(max(x, 0), 6) * exp(-max(x, 0)) / 720; }, 1}};
  return all;
}

/// The parameters are a width of 0.5 and a centre.
void expect_area(TestProblem& problem, double result, double by_width) {
  for (const double centre : {500.3, 2777.0}) {
    for (const Settings& settings :
         {Settings{.sensitivity = Sensitivity::forward},
          Settings{.sensitivity = Sensitivity::adjoint}, Settings{.method = Method::bdf}}) {
      SCOPED_TRACE(settings.method == Method::bdf ? -1 : static_cast<int>(settings.sensitivity));
      const TestProblem::Answer answer = problem.solve({0.5, centre}, settings);
      ASSERT_TRUE(answer.solved) << static_cast<int>(answer.failure.fault);
      EXPECT_NEAR(answer.results[0], result, 1e-4 * result);
      EXPECT_NEAR(answer.gradient[0], by_width, 5e-3 * std::abs(by_width));
    }
  }
}

TEST(Pulse, OfAnyShapeDrainsACompartment) {
  for (const Shape& shape : shapes()) {
    SCOPED_TRACE(shape.name);
    TestProblem campaign;
    campaign.state(1,
                   -campaign.y(0) * shape.height((campaign.t() - campaign.p(1)) / campaign.p(0)));
    campaign.read({0}, {3650});
    const double left = std::exp(-0.5 * shape.area);
    expect_area(campaign, left, -shape.area * left);
  }
}

TEST(Pulse, IsSeenInAnIncidenceAlone) {
  for (const Shape& shape : std::span(shapes()).first(4)) {
    SCOPED_TRACE(shape.name);
    TestProblem testing;
    testing.state(1, -1e-12 * testing.y(0));
    testing.integrate(testing.y(0) * shape.height((testing.t() - testing.p(1)) / testing.p(0)),
                      {0, 3650});
    expect_area(testing, 0.5 * shape.area, shape.area);
  }
}

TEST(Pulse, IsSeenOnAClockThatAnEventStarts) {
  TestProblem timed;
  const Value distance = (timed.y(1) - timed.p(1)) / timed.p(0);
  timed.state(1, exp(-distance * distance));
  timed.state(0, timed.y(2));
  timed.state(0, 0);
  timed.event(timed.t() >= 200, 2, 1);
  timed.read({0}, {3650});
  expect_area(timed, 1 + 0.5 * std::sqrt(pi), std::sqrt(pi));
}

/// The rate is that of the area which the growing state has passed.
TEST(Pulse, IsSeenInAStateThatIsNoClock) {
  TestProblem warmed;
  const Value distance = (warmed.y(1) - warmed.p(1)) / warmed.p(0);
  const Value warming = 1 + 1e-4 * warmed.y(1);
  warmed.state(1, warming * exp(-distance * distance));
  warmed.state(0, warming);
  warmed.read({0}, {3650});
  expect_area(warmed, 1 + 0.5 * std::sqrt(pi), std::sqrt(pi));
}

TEST(Pulse, IsSeenWhereItsRiseAndFallAreSeparateFactors) {
  TestProblem window;
  const Value distance = (window.t() - window.p(1)) / window.p(0);
  window.state(1, -(window.y(0) * inv_logit(distance)) * inv_logit(-distance));
  window.read({0}, {3650});
  expect_area(window, std::exp(-0.5), -std::exp(-0.5));
}

/// The mean of sin^n over a period is Gamma((n + 1) / 2) / (sqrt(pi) Gamma(n / 2 + 1)).
TEST(Pulse, IsSeenEachTimeThatItRecurs) {
  TestProblem yearly;
  yearly.state(1, yearly.p(0) * pow(sin(pi * (yearly.t() - yearly.p(1)) / 365), 20000));
  yearly.read({0}, {7300});
  const double area = 7300 * std::exp(std::lgamma(10000.5) - std::lgamma(10001)) / std::sqrt(pi);
  expect_area(yearly, 1 + 0.5 * area, area);

  TestProblem calendar;
  const Value shifted = calendar.t() - calendar.p(1);
  const Value distance = (shifted - 365 * floor(shifted / 365) - 40) / calendar.p(0);
  calendar.state(1, exp(-distance * distance));
  calendar.read({0}, {7300});
  expect_area(calendar, 1 + 10 * std::sqrt(pi), 20 * std::sqrt(pi));
}

TEST(Pulse, IsSeenAsAConditionThatHoldsVeryBriefly) {
  TestProblem brief;
  const Value distance = brief.t() - 500.3;
  brief.state(1, select(distance * distance < 1e-6, brief.p(0), 0));
  brief.read({0}, {3650});
  expect_closed_form(brief, {500}, {2}, {2e-3});
}

TEST(Pulse, CostsNothingWhereThereIsOnlyOneSigmoidOrASeason) {
  for (const bool seasonal : {false, true}) {
    TestProblem plain;
    const Value since = plain.t() - plain.p(0);
    plain.state(1, plain.y(0) * (seasonal ? 1 + 0.2 * cos(since) : 0.3 + inv_logit(since)));
    plain.read({0}, {100});
    const System system(plain.graph, plain.equations, {});
    EXPECT_TRUE(system.signals().of_time.empty() && system.signals().of_states.empty());
  }
}

}  // namespace
}  // namespace kermack::ode
