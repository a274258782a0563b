// Draws against closed-form moments. Every mean must be within four Monte Carlo standard errors.
#include <numbers>

#include "infer/targets.hpp"

namespace kermack::infer::testing {
namespace {

void expect_autoregression(const std::vector<Chain>& chains, const std::vector<double>& widths,
                           double rho, double error) {
  for (const std::size_t i : {std::size_t{1}, widths.size() / 2, widths.size() - 1}) {
    SCOPED_TRACE(i);
    const auto unit = [&](const double* x, std::size_t k) { return x[k] / widths[k]; };
    const auto value = [&](const double* x) { return unit(x, i); };
    const auto square = [&](const double* x) { return unit(x, i) * unit(x, i); };
    const auto step = [&](const double* x) {
      return std::pow(unit(x, i) - rho * unit(x, i - 1), 2) / (1 - rho * rho);
    };
    EXPECT_TRUE(has_mean(chains, value, 0, error));
    EXPECT_TRUE(has_mean(chains, square, 1, 2 * error));
    EXPECT_TRUE(has_mean(chains, step, 1, 2 * error));
  }
  EXPECT_EQ(divergences(chains), 0);
}

TEST(Moments, ACorrelatedNormalIsCheap) {
  const std::vector<double> widths{1, 0.01, 30};
  const auto chains = fit(autoregression(widths, 0.999), {});
  expect_autoregression(chains, widths, 0.999, 0.025);
  EXPECT_EQ(chains[0].metric, "dense");
  EXPECT_LT(gradients_per_draw(chains), 5);
  EXPECT_LE(chains[0].warmup.iterations.size(), 200);
  EXPECT_NEAR(chains[0].inverse_metric[1], 0.999 * 0.01, 1e-4);
}

TEST(Moments, ScalesFromAMillionthToAMillion) {
  const std::vector<double> widths{1e-6, 1e6, 1, 1e-3, 1e3};
  for (const Metric metric : {Metric::automatic, Metric::diagonal, Metric::dense}) {
    const auto chains = fit(autoregression(widths, 0.5), {.metric = metric});
    expect_autoregression(chains, widths, 0.5, 0.035);
    EXPECT_LT(gradients_per_draw(chains), 15);
  }
}

TEST(Moments, FiftyCorrelatedDimensions) {
  const std::vector<double> widths(50, 0.1);
  const auto chains = fit(autoregression(widths, 0.98), {});
  expect_autoregression(chains, widths, 0.98, 0.025);
  EXPECT_LT(gradients_per_draw(chains), 12);
}

TEST(Moments, AThousandDimensionsWithOneStiffDirection) {
  constexpr std::size_t size = 1000;
  const auto total = [](const double* x) {
    double sum = 0;
    for (std::size_t i = 0; i < size; ++i) sum += x[i];
    return sum;
  };
  const Formula formula(size, [&](const double* x, double* gradient) {
    const double sum = total(x);
    double squares = sum * sum;
    for (std::size_t i = 0; i < size; ++i) {
      squares += x[i] * x[i];
      gradient[i] = -x[i] - sum;
    }
    return -0.5 * squares;
  });
  const auto chains = fit(formula, {.chains = 2, .draws = 300});
  const auto total_squared = [&](const double* x) { return std::pow(total(x), 2); };
  const auto first_squared = [](const double* x) { return x[0] * x[0]; };
  EXPECT_EQ(chains[0].metric, "low-rank");
  EXPECT_TRUE(has_mean(chains, total_squared, size / (size + 1.0), 0.2));
  EXPECT_TRUE(has_mean(chains, first_squared, size / (size + 1.0), 0.2));
  EXPECT_LT(chains[0].kept.iterations.back().n_leapfrog, 32);
}

void expect_banana(const std::vector<Chain>& chains, double thickness, double error) {
  const auto along = [](const double* x) { return x[0]; };
  const auto height = [](const double* x) { return x[1]; };
  const auto across = [&](const double* x) {
    return std::pow((x[1] - x[0] * x[0]) / thickness, 2);
  };
  const auto tails = [](const double* x) { return std::abs(x[0]) > 2.5 ? 1.0 : 0.0; };
  EXPECT_TRUE(has_mean(chains, along, 0, error));
  EXPECT_TRUE(has_mean(chains, height, 1, 2 * error));
  EXPECT_TRUE(has_mean(chains, across, 1, 2 * error));
  EXPECT_TRUE(has_mean(chains, tails, std::erfc(2.5 / std::numbers::sqrt2), error / 5));
}

TEST(Moments, AThinBananaIsStraightened) {
  const auto chains = fit(banana(0.1), {.draws = 20000});
  expect_banana(chains, 0.1, 0.01);
  EXPECT_EQ(chains[0].metric, "nonlinear");
  EXPECT_TRUE(notes_mention(chains[0], "nonlinear"));
  EXPECT_LT(gradients_per_draw(chains), 8);
}

TEST(Moments, SplitStepsAloneKeepABananaExact) {
  const auto chains = fit(banana(0.5), {.draws = 40000, .metric = Metric::dense});
  expect_banana(chains, 0.5, 0.025);
  EXPECT_EQ(chains[0].metric, "dense");
}

TEST(Moments, AFunnelIsFollowedIntoItsNeck) {
  for (const Metric metric : {Metric::automatic, Metric::diagonal}) {
    const auto chains = fit(funnel(4), {.draws = 30000, .metric = metric});
    const auto level = [](const double* x) { return x[0] / 3; };
    const auto square = [](const double* x) { return x[0] * x[0] / 9; };
    const auto neck = [](const double* x) { return x[0] < -6 ? 1.0 : 0.0; };
    const auto width = [](const double* x) { return x[1] * x[1] * std::exp(-x[0]); };
    EXPECT_TRUE(has_mean(chains, level, 0, 0.05));
    EXPECT_TRUE(has_mean(chains, square, 1, 0.1));
    EXPECT_TRUE(has_mean(chains, neck, 0.5 * std::erfc(std::numbers::sqrt2), 0.01));
    EXPECT_TRUE(has_mean(chains, width, 1, 0.025));
  }
}

TEST(Moments, TheLogarithmOfAnExponential) {
  const Formula formula(1, [](const double* x, double* gradient) {
    gradient[0] = 1 - std::exp(x[0]);
    return x[0] - std::exp(x[0]);
  });
  const auto chains = fit(formula, {.draws = 20000});
  const auto logarithm = [](const double* x) { return x[0]; };
  const auto value = [](const double* x) { return std::exp(x[0]); };
  EXPECT_TRUE(has_mean(chains, logarithm, -std::numbers::egamma, 0.015));
  EXPECT_TRUE(has_mean(chains, value, 1, 0.015));
}

TEST(Moments, HeavyTails) {
  const Formula cauchy(1, [](const double* x, double* gradient) {
    gradient[0] = -2 * x[0] / (1 + x[0] * x[0]);
    return -std::log1p(x[0] * x[0]);
  });
  const auto inside = [](const double* x) { return std::abs(x[0]) < 1 ? 1.0 : 0.0; };
  EXPECT_TRUE(has_mean(fit(cauchy, {.draws = 4000}), inside, 0.5, 0.02));
}

TEST(Moments, ARejectedRegionIsNeverEnteredAndShowsAsDivergences) {
  for (const double refusal : {rejected, std::numeric_limits<double>::quiet_NaN()}) {
    const Formula half_normal(2, [refusal](const double* x, double* gradient) {
      gradient[0] = -x[0];
      gradient[1] = -x[1];
      return x[0] < 0 ? refusal : -0.5 * (x[0] * x[0] + x[1] * x[1]);
    });
    const auto chains = fit(half_normal, {.draws = 3000});
    const auto value = [](const double* x) { return x[0]; };
    const auto outside = [](const double* x) { return x[0] < 0 ? 1.0 : 0.0; };
    EXPECT_TRUE(has_mean(chains, value, std::sqrt(2 / std::numbers::pi), 0.02));
    EXPECT_EQ(estimate(chains, outside).mean, 0);
    EXPECT_GT(divergences(chains), 0);
    EXPECT_LT(gradients_per_draw(chains), 30);
  }
}

TEST(Moments, SeparateModesShowAsChainsThatDisagree) {
  const Formula two_modes(2, [](const double* x, double* gradient) {
    const double error = (x[0] - std::copysign(3.0, x[0])) / 0.1;
    gradient[0] = -error / 0.1;
    gradient[1] = -x[1];
    return -0.5 * (error * error + x[1] * x[1]);
  });
  const auto chains = fit(two_modes, {.chains = 8, .draws = 200});
  ASSERT_EQ(chains.size(), 8);
  std::size_t right = 0;
  for (const Chain& chain : chains) {
    const double mean = estimate({&chain, 1}, [](const double* x) { return x[0]; }).mean;
    EXPECT_NEAR(std::abs(mean), 3, 0.05);
    right += mean > 0 ? 1 : 0;
  }
  EXPECT_GT(right, 0);
  EXPECT_LT(right, 8);
  EXPECT_TRUE(notes_mention(chains[0], "had not converged"));
}

}  // namespace
}  // namespace kermack::infer::testing
