// Maps and the loss that they are fitted to, against finite differences and closed forms.
#include "infer/adapt/hinge_fit.hpp"
#include "infer/adapt/hinge_loss.hpp"
#include "infer/adapt/linear_map.hpp"
#include "infer/targets.hpp"

namespace kermack::infer::testing {
namespace {

std::vector<double> normals(std::size_t count, double scale, Random& random) {
  std::vector<double> values(count);
  for (double& value : values) value = scale * random.normal();
  return values;
}

Cloud banana_cloud(std::size_t count, double thickness, Random& random) {
  Formula formula = banana(thickness);
  Cloud cloud{2};
  std::vector<double> gradient(2);
  for (std::size_t k = 0; k < count; ++k) {
    const double along = random.normal();
    const std::vector<double> x{along, along * along + thickness * random.normal()};
    formula.log_density(x, gradient);
    cloud.add(x, gradient);
  }
  return cloud;
}

TEST(HingedMap, InverseDeterminantAndGradientAgreeWithTheMapItself) {
  constexpr double step = 1e-6;
  Random random(1);
  Formula formula = banana(1);
  for (int trial = 0; trial < 50; ++trial) {
    const auto hinges = hinges_at(normals(20, 0.7, random), 2);
    const SharedMap map = hinged_map(hinges, diagonal_map(std::vector{1.0, 1.0}), {1, 1});
    std::vector<double> scratch(map->scratch_size());
    std::vector<double> by_x(2);
    const auto density = [&](const std::vector<double>& z, std::vector<double>& x) {
      const double log_determinant = map->forward(z, x, scratch);
      return formula.log_density(x, by_x) + log_determinant;
    };
    const std::vector<double> z = normals(2, 1, random);
    std::vector<double> x(2);
    std::vector<double> by_z(2);
    std::vector<double> back(2);
    const double log_determinant = map->forward(z, x, scratch);
    formula.log_density(x, by_x);
    map->pull_back(by_x, by_z, scratch);
    map->inverse(x, back);
    const Cloud straight = straightened(hinges, {2, x, by_x});

    std::vector<double> jacobian;
    for (std::size_t i = 0; i < 2; ++i) {
      std::vector<double> moved = z;
      std::vector<double> above(2);
      std::vector<double> below(2);
      moved[i] = z[i] + step;
      const double high = density(moved, above);
      moved[i] = z[i] - step;
      const double derivative = (high - density(moved, below)) / (2 * step);
      for (std::size_t j = 0; j < 2; ++j) jacobian.push_back((above[j] - below[j]) / (2 * step));
      EXPECT_NEAR(back[i], z[i], 1e-10);
      EXPECT_NEAR(straight.points[i], z[i], 1e-10);
      EXPECT_NEAR(by_z[i], derivative, 1e-5 * (1 + std::abs(derivative)));
      EXPECT_NEAR(straight.gradients[i], derivative, 1e-5 * (1 + std::abs(derivative)));
    }
    EXPECT_NEAR(log_determinant, std::log(jacobian[0] * jacobian[3] - jacobian[1] * jacobian[2]),
                1e-6);
  }
}

TEST(HingeLoss, GradientAgreesWithFiniteDifferences) {
  constexpr double step = 3e-3;  // the loss is summed in single precision
  Random random(2);
  const auto loss = hinge_loss(banana_cloud(64, 0.5, random), 3);
  const std::vector<double> free = normals(loss->dimension(), 0.6, random);
  std::vector<double> gradient(free.size());
  std::vector<double> unused(free.size());
  loss->log_density(free, gradient);
  for (std::size_t i = 0; i < free.size(); ++i) {
    std::vector<double> moved = free;
    moved[i] = free[i] + step;
    const double high = loss->log_density(moved, unused);
    moved[i] = free[i] - step;
    EXPECT_NEAR(gradient[i], (high - loss->log_density(moved, unused)) / (2 * step), 1e-3) << i;
  }
}

TEST(HingeFit, StraightensPointsThatItHasNotSeen) {
  Random random(3);
  const Cloud seen = banana_cloud(800, 0.1, random);
  const Cloud unseen = banana_cloud(200, 0.1, random);
  const SharedMap identity = dense_map({}, std::vector{1.0, 1.0});
  const auto hinges = fit_hinges(seen, {}, 6, 200, random);
  Cloud straight = straightened(hinges, seen);
  straight.centre();
  const SharedMap map =
      hinged_map(hinges, fit_linear_map(Shape::dense, straight, identity), {1, 1});
  EXPECT_GT(roughness(*identity, unseen), 10);
  EXPECT_LT(roughness(*map, unseen), 1.5);
}

TEST(HingeFit, GivesNothingForPointsThatDoNotSpanTheSpace) {
  Random random(4);
  const Cloud stuck{2, std::vector<double>(64, 1.0), std::vector<double>(64, 2.0)};
  EXPECT_TRUE(fit_hinges(stuck, {}, 4, 10, random).empty());
}

TEST(LinearMap, FindsANormalsCovarianceFromPointsThatAreNotDrawsOfIt) {
  Random random(5);
  Formula formula = autoregression({1, 2}, 0.8);
  Cloud cloud{2};
  std::vector<double> gradient(2);
  for (int k = 0; k < 50; ++k) {
    const std::vector<double> x = normals(2, 10, random);
    formula.log_density(x, gradient);
    cloud.add(x, gradient);
  }
  cloud.centre();
  const std::vector<double> found =
      fit_linear_map(Shape::dense, cloud, dense_map({}, std::vector{1.0, 1.0}))->inverse_metric();
  const std::vector<double> expected{1, 1.6, 1.6, 4};
  for (std::size_t k = 0; k < 4; ++k) EXPECT_NEAR(found[k], expected[k], 0.02);
}

}  // namespace
}  // namespace kermack::infer::testing
