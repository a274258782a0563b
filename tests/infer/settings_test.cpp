// What `sample` promises of its settings, its records and its failures.
#include <atomic>

#include "infer/nuts/step_size.hpp"
#include "infer/targets.hpp"
#include "support/error.hpp"

namespace kermack::infer::testing {
namespace {

Formula plain_normal() {
  return autoregression({1, 2}, 0.9);
}

/// A standard normal that ends at x = 1.
Formula cliff() {
  return {1, [](const double* x, double* gradient) {
            gradient[0] = -x[0];
            return x[0] > 1 ? rejected : -0.5 * x[0] * x[0];
          }};
}

TEST(Settings, DrawsDependOnTheSeedAndNotOnTheThreads) {
  const auto one = fit(banana(0.2), {.draws = 50, .seed = 5, .threads = 1});
  const auto three = fit(banana(0.2), {.draws = 50, .seed = 5, .threads = 3});
  const auto other = fit(banana(0.2), {.draws = 50, .seed = 6, .threads = 3});
  ASSERT_EQ(one[0].metric, "nonlinear");
  for (std::size_t c = 0; c < one.size(); ++c) {
    EXPECT_EQ(one[c].kept.points, three[c].kept.points);
    EXPECT_EQ(one[c].effort.calls, three[c].effort.calls);
    EXPECT_NE(one[c].kept.points, other[c].kept.points);
  }
  EXPECT_NE(one[0].start, one[1].start);
}

TEST(Settings, AGivenWarmupHasExactlyThatLength) {
  for (const std::size_t warmup : {0, 1, 2, 7, 61, 500}) {
    for (const Chain& chain : fit(banana(0.5), {.chains = 2, .warmup = warmup, .draws = 10})) {
      EXPECT_EQ(chain.warmup.iterations.size(), warmup);
      EXPECT_EQ(chain.warmup.points.size(), 2 * warmup);
      EXPECT_EQ(chain.kept.points.size(), 20);
      EXPECT_GT(chain.step_size, 0);
    }
  }
}

TEST(Settings, DivergencesRaiseTheAcceptanceUnlessItIsGiven) {
  const Chain chosen = fit(cliff(), {.draws = 10})[0];
  EXPECT_GT(chosen.target_accept, 0.8);
  EXPECT_TRUE(notes_mention(chosen, "target acceptance was raised"));
  const Chain given = fit(cliff(), {.draws = 10, .target_accept = 0.7})[0];
  EXPECT_EQ(given.target_accept, 0.7);
  EXPECT_FALSE(notes_mention(given, "target acceptance"));
}

TEST(Settings, TheAcceptanceReachesItsTarget) {
  for (const double target : {0.7, 0.95}) {
    double mean = 0;
    for (const Chain& chain : fit(plain_normal(), {.target_accept = target})) {
      for (const Iteration& iteration : chain.kept.iterations) mean += iteration.accept_stat / 4000;
    }
    EXPECT_NEAR(1 - mean, 1 - target, 0.35 * (1 - target));
  }
}

TEST(StepSizeTuner, RecoversFromAStepThatIsFarTooShort) {
  StepSizeTuner tuner;
  tuner.restart(1e-15, 2);
  // The rejection rate is 0.2 at a step size of 1.
  for (int k = 0; k < 200; ++k) tuner.learn(1 / (1 + std::pow(tuner.step_size(), 2) / 4), 0.8);
  EXPECT_GT(tuner.step_size(), 0.3);
  EXPECT_LT(tuner.step_size(), 1.1);
}

TEST(Settings, FullTreesRaiseTheDepthUnlessItIsGiven) {
  const Formula needle = autoregression({1, 1}, 1 - 1e-7);
  Settings settings{.chains = 1, .warmup = 300, .draws = 20, .metric = Metric::diagonal};
  const Chain chosen = fit(needle, settings)[0];
  EXPECT_GT(chosen.max_depth, 10);
  EXPECT_TRUE(notes_mention(chosen, "tree depth was raised"));
  EXPECT_EQ(chosen.metric, "diagonal");
  settings.max_depth = 3;
  const Chain given = fit(needle, settings)[0];
  EXPECT_EQ(given.max_depth, 3);
  for (const Iteration& iteration : given.warmup.iterations) EXPECT_LE(iteration.tree_depth, 3);
  for (const Iteration& iteration : given.kept.iterations) EXPECT_LE(iteration.tree_depth, 3);
}

TEST(Settings, GivenStartsAreUsedInTurn) {
  const auto chains = fit(plain_normal(), {.chains = 3, .draws = 1, .starts = {{1, 2}, {3, 4}}});
  EXPECT_EQ(chains[1].start, (std::vector<double>{3, 4}));
  EXPECT_EQ(chains[2].start, (std::vector<double>{1, 2}));
}

TEST(Settings, OutOfRangeIsAnInputError) {
  EXPECT_THROW(fit(plain_normal(), {.chains = 0}), InputError);
  EXPECT_THROW(fit(plain_normal(), {.threads = 0}), InputError);
  EXPECT_THROW(fit(plain_normal(), {.max_depth = 0}), InputError);
  EXPECT_THROW(fit(plain_normal(), {.target_accept = 1}), InputError);
  EXPECT_THROW(fit(plain_normal(), {.starts = {{1, 2, 3}}}), InputError);
}

TEST(Record, EveryGradientIsCountedAndEachDrawHasItsDensity) {
  std::atomic<std::size_t> calls = 0;
  Formula inner = banana(0.2);
  const Formula counting(2, [&](const double* x, double* gradient) {
    ++calls;
    return inner.log_density({x, 2}, {gradient, 2});
  });
  Progress last;
  const auto chains = fit(counting, {.draws = 100}, [&](const Progress& now) { last = now; });
  std::size_t counted = 0;
  for (const Chain& chain : chains) counted += chain.effort.calls;
  EXPECT_EQ(counted, calls);
  EXPECT_EQ(last.gradients, calls);
  EXPECT_EQ(last.iterations, 4 * (100 + chains[0].warmup.iterations.size()));
  EXPECT_EQ(last.planned, last.iterations);
  std::vector<double> gradient(2);
  for (std::size_t k = 0; k < 100; ++k) {
    EXPECT_EQ(chains[0].kept.iterations[k].lp,
              inner.log_density({&chains[0].kept.points[2 * k], 2}, gradient));
  }
}

TEST(Record, AnExceptionFromTheProgressCallbackEndsTheRun) {
  const auto interrupt = [](const Progress&) { throw std::domain_error("interrupted"); };
  EXPECT_THROW(fit(plain_normal(), {.threads = 2}, interrupt), std::domain_error);
}

TEST(Start, ATargetThatRejectsEverythingGivesAnExample) {
  try {
    fit({2, [](const double*, double*) { return rejected; }}, {});
    FAIL() << "no error";
  } catch (const NoStartError& error) {
    EXPECT_EQ(error.chain(), 0);
    EXPECT_EQ(error.example().size(), 2);
  }
}

TEST(Start, AWorthlessModeIsPassedOver) {
  // One prior draw in fifteen falls towards the mode at -4, which has e^-50 of the mass.
  const Formula formula(1, [](const double* x, double* gradient) {
    const double centre = x[0] < -3 ? -4 : 0;
    gradient[0] = centre - x[0];
    return -0.5 * gradient[0] * gradient[0] - (x[0] < -3 ? 50 : 0);
  });
  for (const Chain& chain : fit(formula, {.chains = 60, .warmup = 0, .draws = 1})) {
    EXPECT_GT(chain.start[0], -3);
  }
}

}  // namespace
}  // namespace kermack::infer::testing
