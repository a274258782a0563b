// The optimiser and the Hessian against closed forms.
#include "infer/optimize/optimize.hpp"

#include "infer/targets.hpp"

namespace kermack::infer::testing {
namespace {

TEST(Maximize, FollowsACurvedValley) {
  Formula formula = banana(0.05);
  const Optimum best = maximize(formula, std::vector{-2.0, 1.0});
  EXPECT_EQ(best.status, Optimum::Status::converged);
  EXPECT_NEAR(best.x[0], 0, 1e-4);
  EXPECT_NEAR(best.x[1], 0, 1e-4);
  EXPECT_LT(best.gradients, 200);
}

TEST(Maximize, CopesWithScalesAndCorrelation) {
  const std::vector<double> widths{1e-3, 1, 100, 0.1};
  Formula formula = autoregression(widths, 0.99);
  const Optimum best = maximize(formula, std::vector{1.0, -2.0, 300.0, 1.0});
  EXPECT_EQ(best.status, Optimum::Status::converged);
  for (std::size_t i = 0; i < widths.size(); ++i) EXPECT_NEAR(best.x[i] / widths[i], 0, 1e-3);
}

TEST(Maximize, SaysWhyItStopped) {
  Formula ramp(1, [](const double* x, double* gradient) {
    gradient[0] = 1;
    return x[0] > 1 ? rejected : x[0];
  });
  const Optimum edge = maximize(ramp, std::vector{-3.3});
  EXPECT_EQ(edge.status, Optimum::Status::stalled);
  EXPECT_NEAR(edge.x[0], 1, 1e-6);
  EXPECT_EQ(maximize(ramp, std::vector{2.0}).status, Optimum::Status::rejected_start);
  Formula valley = banana(0.05);
  const Optimum early = maximize(valley, std::vector{-2.0, 1.0}, {.max_iterations = 3});
  EXPECT_EQ(early.status, Optimum::Status::iteration_limit);
  EXPECT_EQ(early.iterations, 3);
}

TEST(Hessian, OfABanana) {
  Formula formula = banana(0.5);
  const std::vector<double> found = hessian(formula, std::vector{1.5, 2.0});
  // -1 + 4 (2 y - 6 x^2), 8 x and -4.
  const std::vector<double> expected{-39, 12, 12, -4};
  ASSERT_EQ(found.size(), 4);
  for (std::size_t k = 0; k < 4; ++k) EXPECT_NEAR(found[k], expected[k], 1e-3);
}

TEST(Hessian, FitsItsStepToANarrowPeak) {
  constexpr double width = 1e-7;
  Formula peak(1, [](const double* x, double* gradient) {
    const double u = x[0] / width;
    gradient[0] = -2 * u / (1 + u * u) / width;
    return -std::log1p(u * u);
  });
  EXPECT_NEAR(hessian(peak, std::vector{0.0}).at(0) * width * width, -2, 0.02);
}

TEST(Hessian, IsOneSidedAtAnEdgeAndEmptyBeyondIt) {
  Formula half(1, [](const double* x, double* gradient) {
    gradient[0] = -3 * x[0];
    return x[0] < 0 ? rejected : -1.5 * x[0] * x[0];
  });
  EXPECT_NEAR(hessian(half, std::vector{0.0}).at(0), -3, 1e-9);
  EXPECT_TRUE(hessian(half, std::vector{-1.0}).empty());
}

}  // namespace
}  // namespace kermack::infer::testing
