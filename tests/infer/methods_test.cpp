// Metropolis, the approximations, and sampling to a precision.
#include <algorithm>

#include "infer/approximate/approximate.hpp"
#include "infer/targets.hpp"

namespace kermack::infer::testing {
namespace {

class WithoutGradient final : public Target {
 public:
  explicit WithoutGradient(Formula formula) : formula_(std::move(formula)) {}

  [[nodiscard]] std::size_t dimension() const override { return formula_.dimension(); }
  double log_density(std::span<const double> /*x*/, std::span<double> /*gradient*/) override {
    throw std::logic_error("a gradient was asked for");
  }
  double log_density_only(std::span<const double> x) override {
    return formula_.log_density_only(x);
  }

 private:
  Formula formula_;
};

PriorDraw wide_draws(std::size_t dimension) {
  return [dimension](std::size_t, Random& random) {
    std::vector<double> x(dimension);
    for (double& entry : x) entry = 2 * random.normal();
    return x;
  };
}

TEST(Metropolis, LearnsACorrelatedAndBadlyScaledNormalWithoutAGradient) {
  const Formula normal = autoregression({0.01, 1, 100}, 0.95);
  const std::vector<Chain> chains =
      sample([&](std::size_t) { return std::make_shared<WithoutGradient>(normal); }, wide_draws(3),
             {.method = Method::metropolis});
  EXPECT_TRUE(has_mean(
      chains, [](const double* x) { return x[2] / 100; }, 0, 0.03));
  EXPECT_TRUE(has_mean(
      chains, [](const double* x) { return x[0] * x[0] * 1e4; }, 1, 0.04));
  EXPECT_TRUE(has_mean(
      chains, [](const double* x) { return x[0] * x[2]; }, 0.95 * 0.95, 0.04));
  double accepted = 0;
  for (const Iteration& each : chains[0].kept.iterations) accepted += each.accept_stat / 1000;
  EXPECT_NEAR(accepted, chains[0].target_accept, 0.06);
}

TEST(Metropolis, SamplesADensityOfSteps) {
  // 3/4 of the mass lies evenly on (0, 1), and the rest on (1, 2).
  const Formula steps(1, [](const double* x, double* gradient) {
    gradient[0] = 0;
    return x[0] <= 0 || x[0] >= 2 ? rejected : std::log(x[0] < 1 ? 3 : 1);
  });
  const std::vector<Chain> chains = fit(steps, {.method = Method::metropolis});
  EXPECT_TRUE(has_mean(
      chains, [](const double* x) { return x[0]; }, 0.75, 0.015));
}

Proposals proposals_of(const Formula& formula, Method method, std::size_t threads = 2,
                       std::size_t count = 4000) {
  return approximate([&](std::size_t) { return std::make_shared<Formula>(formula); },
                     wide_draws(formula.dimension()), {.threads = threads, .method = method},
                     count);
}

/// Of the approximation's own proposals. For an exact one, the log density is then minus half a
/// chi-squared variable, and points and gradients have the covariance -I.
void expect_exact(const Proposals& made, std::size_t size, double margin) {
  double mean = 0;
  for (std::size_t k = 0; k < made.own; ++k) mean += made.log_density[k] / made.own;
  EXPECT_NEAR(mean, -0.5 * size, margin * size / 2);
  std::vector<double> weights(made.log_density.size());
  std::fill_n(weights.begin(), made.own, 1);
  EXPECT_NEAR(narrowest_spread(made, weights), 1, margin);
}

/// The mean square of the first coordinate, which needs the right density of the proposals.
double weighted_square(const Proposals& made, std::size_t size) {
  double sum = 0;
  double total = 0;
  for (std::size_t k = 0; k < made.log_density.size(); ++k) {
    const double weight = std::exp(made.log_density[k] - made.log_proposal[k]);
    sum += weight * made.points[k * size] * made.points[k * size];
    total += weight;
  }
  return sum / total;
}

TEST(Approximations, MatchACorrelatedNormal) {
  const Formula normal = autoregression({0.1, 1, 5, 2}, 0.9);
  for (const Method method : {Method::laplace, Method::full_rank, Method::pathfinder}) {
    const Proposals made = proposals_of(normal, method);
    // Four Monte Carlo errors; Pathfinder's curvature is an estimate itself.
    expect_exact(made, 4, method == Method::pathfinder ? 0.2 : 0.06);
    EXPECT_NEAR(weighted_square(made, 4), 0.01, 0.001);
  }
}

TEST(Approximations, AMeanFieldHasTheConditionalVariances) {
  const Proposals made = proposals_of(autoregression({1, 3}, 0.9), Method::mean_field, 2, 26660);
  ASSERT_EQ(made.own, 2666U);
  double first = 0;
  double second = 0;
  double both = 0;
  for (std::size_t i = 0; i < 2 * made.own; i += 2) {
    first += made.points[i] * made.points[i] / made.own;
    second += made.points[i + 1] * made.points[i + 1] / made.own;
    both += made.points[i] * made.points[i + 1] / made.own;
  }
  // 2666 draws give a variance to 2.7%, and a correlation to 0.019.
  EXPECT_NEAR(first / 0.19, 1, 0.11);
  EXPECT_NEAR(second / (9 * 0.19), 1, 0.11);
  EXPECT_NEAR(both / std::sqrt(first * second), 0, 0.078);
  // Along the ridge it has the variance 0.19 in place of 1.9.
  std::vector<double> weights(made.log_density.size());
  std::fill_n(weights.begin(), made.own, 1);
  EXPECT_NEAR(narrowest_spread(made, weights), std::sqrt(0.1), 0.03);
}

TEST(Approximations, ThreadsChangeNothing) {
  for (const Method method : {Method::laplace, Method::pathfinder, Method::full_rank}) {
    EXPECT_TRUE(proposals_of(banana(1), method, 1).points ==
                proposals_of(banana(1), method, 3).points);
  }
}

TEST(UntilEss, GoesOnToThePrecisionOrTheCapWithTheSameDraws) {
  const Formula normal = autoregression({1, 2}, 0.5);
  const auto run = [&](Settings settings) {
    const auto half = [](std::span<const Draws* const> chains) {
      return Precision{0.5 * chains[0]->iterations.size(), 1};
    };
    settings.draws = 100;
    return sample([&](std::size_t) { return std::make_shared<Formula>(normal); }, wide_draws(2),
                  settings, {}, {.precision = half})[0]
        .kept;
  };
  const Draws enough = run({.until_ess = 400});
  EXPECT_GE(enough.iterations.size(), 800);
  EXPECT_LE(enough.iterations.size(), 1000);
  EXPECT_TRUE(enough.points == fit(normal, {.draws = enough.iterations.size()})[0].kept.points);
  EXPECT_EQ(run({.until_ess = 400, .max_draws = 250}).iterations.size(), 250);
  EXPECT_EQ(run({.until_ess = 50}).iterations.size(), 100);
}

}  // namespace
}  // namespace kermack::infer::testing
