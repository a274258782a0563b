// A target's ceiling spares evaluations, and changes no result.
#include <gtest/gtest.h>

#include <cmath>

#include "infer/optimize/optimize.hpp"
#include "infer/sample.hpp"

namespace kermack::infer {
namespace {

/// The log of an exponential variate, whose density falls very steeply on one side.
class Cliff final : public Target {
 public:
  explicit Cliff(bool bounded) : bounded_(bounded) {}

  [[nodiscard]] std::size_t dimension() const override { return 1; }
  double log_density(std::span<const double> x, std::span<double> gradient) override {
    wild_calls += x[0] > 12 ? 1 : 0;
    gradient[0] = 1 - std::exp(x[0]);
    return x[0] - std::exp(x[0]);
  }
  double ceiling(std::span<const double> x) override {
    return bounded_ ? x[0] - std::exp(x[0]) + 5 : HUGE_VAL;
  }

  std::size_t wild_calls = 0;

 private:
  bool bounded_;
};

TEST(Ceiling, AClimbTakesTheSamePathWithoutItsWildTrials) {
  Cliff plain(false);
  Cliff bounded(true);
  const std::vector start{-200.0};
  EXPECT_EQ(maximize(bounded, start, {}).x, maximize(plain, start, {}).x);
  EXPECT_GT(plain.wild_calls, 0);
  EXPECT_EQ(bounded.wild_calls, 0);
}

TEST(Ceiling, AChainHasTheSameDrawsWithoutItsWildSteps) {
  const auto draws_of = [](const std::shared_ptr<Cliff>& target) {
    Settings settings;
    settings.chains = 1;
    settings.target_accept = 0.1;
    settings.metric = Metric::diagonal;
    settings.starts = {{-30.0}};
    return sample([&](std::size_t) { return target; }, {}, settings)[0].kept.points;
  };
  const auto plain = std::make_shared<Cliff>(false);
  const auto bounded = std::make_shared<Cliff>(true);
  EXPECT_EQ(draws_of(bounded), draws_of(plain));
  EXPECT_GT(plain->wild_calls, 0);
  EXPECT_EQ(bounded->wild_calls, 0);
}

}  // namespace
}  // namespace kermack::infer
