// Jumps that rounding puts just before or after a reading, the start, or each other.
#include "ode/instant.hpp"

#include "ode/problem.hpp"

namespace kermack::ode {
namespace {

/// Each event adds 1, so the k-th reading is k.
void expect_counts(TestProblem& counter, const std::vector<double>& times, double parameter) {
  counter.read({0}, times);
  for (const Method method : {Method::automatic, Method::bdf}) {
    const auto answer = counter.solve({parameter}, {.method = method});
    ASSERT_TRUE(answer.solved);
    for (std::size_t k = 0; k < times.size(); ++k)
      EXPECT_NEAR(answer.results[k], static_cast<double>(k + 1), 1e-9) << "at " << times[k];
  }
}

TEST(Instant, AReadingSeesItsEventWhicheverIsRoundedUp) {
  for (const bool located : {false, true}) {
    for (const bool events_late : {false, true}) {
      TestProblem counter;
      counter.state(0, 0);
      std::vector<double> times;
      for (int k = 1; k <= 7; ++k) {
        const Value step = located ? counter.p(0) : 0.1;
        const Value time = events_late ? k * step : k * (10 * step) / 10;
        counter.event(time <= counter.t(), 0, counter.y(0) + 1);
        times.push_back(events_late ? k / 10.0 : k * 0.1);
      }
      expect_counts(counter, times, 0.1);
    }
  }
}

TEST(Instant, AnEventJustAfterTheStartIsSeenThere) {
  TestProblem counter;
  counter.equations.start = 0.3;
  counter.state(0, 0);
  counter.event(3 * 0.1 <= counter.t(), 0, counter.y(0) + 1);
  counter.event(1 <= counter.t(), 0, counter.y(0) + 1);
  expect_counts(counter, {0.3, 1}, 0);
}

TEST(Instant, EventsApplyInTheirOrderAndNotInThatOfRounding) {
  for (const bool located : {false, true}) {
    TestProblem both;
    const Value step = located ? both.p(0) : 0.1;
    both.state(1, 0);
    both.event(3 * step <= both.t(), 0, both.y(0) + 1);
    both.event(step / (1.0 / 3) - 1e-16 <= both.t(), 0, both.y(0) * 10);
    both.read({0}, {1});
    EXPECT_EQ(both.solve({0.1}).results[0], 20);
  }
}

TEST(Instant, AnEventThatIsReallyLaterStaysLater) {
  TestProblem counter;
  counter.state(1, 0);
  counter.event(0.3 + 1e-9 <= counter.t(), 0, counter.y(0) + 1);
  expect_counts(counter, {0.3, 1}, 0);
}

TEST(Instant, ConditionsOnTimeTakeRoundedTimesAsEqual) {
  TestProblem at;
  const Value t = at.t();
  const Value late = 3 * 0.1;
  std::vector<expr::Id> nodes;
  for (const Value& each : {t<late, t <= late, t> late, t >= late, equal(t, late), floor(t / 0.1),
                            t - 0.1 * floor(t / 0.1) < 0.05, abs(t - 0.3) > 0}) {
    nodes.push_back(each.id(at.graph));
  }
  nodes = at_instant(at.graph, nodes, t.id(at.graph), 1);
  EXPECT_EQ(expr::evaluate(at.graph, nodes, {{}, {0.3}}),
            (std::vector<double>{0, 1, 0, 1, 1, 3, 1, 0}));
  EXPECT_EQ(expr::evaluate(at.graph, nodes, {{}, {0.3 - 1e-9}}),
            (std::vector<double>{1, 1, 0, 0, 0, 2, 0, 1}));
}

}  // namespace
}  // namespace kermack::ode
