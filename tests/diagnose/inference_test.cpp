// Checks of inference, against closed forms and seeded simulation.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <stdexcept>
#include <vector>

#include "diagnose/bridge.hpp"
#include "diagnose/calibration.hpp"
#include "diagnose/psis.hpp"
#include "diagnose/sample.hpp"
#include "diagnose/sensitivity.hpp"
#include "diagnose/summary.hpp"
#include "math/family.hpp"

namespace kermack::diagnose {
namespace {

/// A stationary chain of standard normals.
std::vector<double> normal_chain(std::size_t count, Random& random, double rho = 0) {
  std::vector<double> draws(count);
  double x = random.normal();
  for (double& draw : draws) {
    x = rho * x + std::sqrt(1 - rho * rho) * random.normal();
    draw = x;
  }
  return draws;
}

template <class Function>
std::vector<double> mapped(std::vector<double> values, const Function& function) {
  for (double& x : values) x = function(x);
  return values;
}

TEST(Summary, ConstantMissingAndStuckDraws) {
  std::vector<double> draws(400, 0.1);
  const Summary constant = summarise(draws, 4);
  EXPECT_EQ(constant.mean, 0.1);
  EXPECT_EQ(constant.sd, 0);
  EXPECT_EQ(constant.quantiles[0], 0.1);
  for (const double x : {constant.rhat, constant.ess_bulk, constant.ess_tail, constant.mcse_mean}) {
    EXPECT_TRUE(std::isnan(x));
  }
  std::fill_n(draws.begin(), 200, 0.5);
  EXPECT_EQ(summarise(draws, 4).rhat, HUGE_VAL);
  draws[7] = NAN;
  const Summary missing = summarise(draws, 4);
  for (const double x : {missing.mean, missing.quantiles[2], missing.ess_bulk, missing.rhat}) {
    EXPECT_TRUE(std::isnan(x));
  }
  EXPECT_TRUE(std::isnan(summarise({}, 4).mean));
  EXPECT_THROW(summarise(draws, 3), std::invalid_argument);
}

TEST(Summary, DoesNotDependOnUnits) {
  Random random(1);
  const std::vector<double> draws = normal_chain(800, random, 0.5);
  const Summary plain = summarise(draws, 2);
  for (const double unit : {0x1p-700, 0x1p700}) {
    const Summary scaled = summarise(mapped(draws, [&](double x) { return x * unit; }), 2);
    EXPECT_DOUBLE_EQ(scaled.mcse_mean / unit, plain.mcse_mean);
    EXPECT_DOUBLE_EQ(scaled.ess_tail, plain.ess_tail);
  }
}

TEST(Summary, EbfmiByHand) {
  // Squared jumps 4 + 1 + 16 over 4 draws; the variance is 14 / 3.
  EXPECT_DOUBLE_EQ(ebfmi(std::vector<double>{1, 3, 2, 6}), (21.0 / 4) / (14.0 / 3));
  EXPECT_TRUE(std::isnan(ebfmi(std::vector<double>{2, 2, 2})));
}

TEST(Psis, JudgesTailsOnlyWhereTheWeightsDiffer) {
  Random random(2);
  std::vector<double> ratios(40000);  // Pareto weights with k = 1
  for (double& x : ratios) x = -std::log(random.uniform());
  const Psis heavy = psis(ratios);
  EXPECT_NEAR(heavy.pareto_k, 1, 0.25);  // 3 standard errors
  EXPECT_FALSE(heavy.reliable);
  EXPECT_NEAR(log_sum_exp(heavy.log_weights), 0, 1e-12);

  const Psis tiny = psis(mapped(ratios, [](double x) { return 1e-12 * std::exp(x); }));
  EXPECT_GT(tiny.pareto_k, 0.7);
  EXPECT_TRUE(tiny.near_constant && tiny.reliable);
  EXPECT_NEAR(tiny.ess, 40000, 1e-3);
}

TEST(Psis, DegenerateRatios) {
  std::vector<double> ratios(100, -1e6);
  const Psis equal = psis(ratios, relative_efficiency(ratios, 2));
  EXPECT_TRUE(equal.reliable && std::isnan(equal.pareto_k));
  EXPECT_DOUBLE_EQ(equal.log_weights[3], -std::log(100));
  ratios[0] = -HUGE_VAL;
  EXPECT_DOUBLE_EQ(psis(ratios).ess, 99);
  ratios[0] = 0;
  EXPECT_FALSE(psis(ratios).reliable);
  EXPECT_DOUBLE_EQ(psis(ratios).ess, 1);
  for (const double bad : {HUGE_VAL, std::nan("")}) {
    ratios[5] = bad;
    EXPECT_FALSE(psis(ratios).reliable);
    EXPECT_TRUE(std::isnan(psis(ratios).log_weights[0]));
  }
}

TEST(Calibration, RanksSpreadTiesEvenly) {
  Random random(3);
  const std::vector<double> draws{0, 1, 1, 5};
  std::vector<int> seen(5);
  for (int i = 0; i < 3000; ++i) ++seen[rank(1, draws, random).value_or(0)];
  EXPECT_EQ(seen[0] + seen[4], 0);
  for (const int place : {1, 2, 3}) EXPECT_NEAR(seen[place], 1000, 104);  // 4 standard errors
  EXPECT_EQ(rank(9, draws, random), 4);
  EXPECT_FALSE(rank(NAN, draws, random));
}

TEST(Calibration, LevelIsExactByEnumeration) {
  const EcdfBand band = ecdf_band(7, 3, 0.2);
  int failures = 0;
  for (std::size_t code = 0; code < 16384; ++code) {
    std::vector<std::size_t> ranks(7);
    for (std::size_t i = 0; i < 7; ++i) ranks[i] = (code >> (2 * i)) % 4;
    failures += test_ranks(ranks, band).passed ? 0 : 1;
  }
  EXPECT_GT(failures, 0);
  EXPECT_LE(failures / 16384.0, 0.2);
  EXPECT_NEAR(band.level, failures / 16384.0, 1e-12);
}

TEST(Calibration, HoldsItsLevelAndCatchesWrongPosteriors) {
  Random random(4);
  const EcdfBand band = ecdf_band(300, 149, 0.05);
  EXPECT_NEAR(band.level, 0.05, 0.003);
  std::vector<std::size_t> ranks(300);
  int failures = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    for (std::size_t& r : ranks) r = random.below(150);
    failures += test_ranks(ranks, band).passed ? 0 : 1;
  }
  EXPECT_NEAR(failures, 100, 39);  // 4 standard errors
  const auto passes = [&](double bias, double scale) {
    for (std::size_t& r : ranks) {
      r = rank((random.normal() - bias) / scale, normal_chain(149, random), random).value_or(0);
    }
    return test_ranks(ranks, band).passed;
  };
  EXPECT_FALSE(passes(0.4, 1));
  EXPECT_FALSE(passes(0, 0.6));
  EXPECT_FALSE(passes(0, 1.7));
  EXPECT_TRUE(test_ranks(std::vector<std::size_t>{0}, ecdf_band(1, 0, 0.05)).passed);
}

/// The distance between N(0, 1) and N(shift, 1) over [-end, end], by the midpoint rule.
double distance_of_normals(double shift, double end) {
  double divergence = 0;
  double bound = 0;
  for (int i = 0; i < 2000; ++i) {
    const double x = end * ((i + 0.5) / 1000 - 1);
    const double p = std::erfc(-x / std::numbers::sqrt2) / 2;
    const double q = std::erfc((shift - x) / std::numbers::sqrt2) / 2;
    divergence += p * std::log2(2 * p / (p + q)) + q * std::log2(2 * q / (p + q));
    bound += p + q;
  }
  return std::sqrt(divergence / bound);
}

TEST(PowerScaling, MatchesTheDistanceBetweenNormals) {
  // A log prior of slope 1 shifts a standard normal posterior by (power - 1).
  std::vector<double> draws(4000);
  for (std::size_t i = 0; i < draws.size(); ++i) {
    draws[i] = math::quantile(math::Family::normal, std::vector<double>{0, 1},
                              (static_cast<double>(i) + 0.5) / 4000, -HUGE_VAL, HUGE_VAL);
  }
  const PowerScaling scaling(draws, std::vector<double>(4000, -3));
  const double expected = distance_of_normals(0.01, draws.back()) / std::log2(1.01);
  const Sensitivity found = scaling.sensitivity(draws);
  EXPECT_TRUE(scaling.reliable());
  EXPECT_NEAR(found.prior, expected, 0.02 * expected);
  EXPECT_NEAR(found.likelihood, 0, 1e-10);
  EXPECT_NEAR(scaling.sensitivity(mapped(draws, [](double x) { return 5 - 100 * x; })).prior,
              found.prior, 1e-10);
  EXPECT_TRUE(std::isnan(scaling.sensitivity(std::vector<double>(4000, 1)).prior));
}

TEST(PowerScaling, TellsConflictFromAgreementAndFromWeakData) {
  Random random(5);
  // The prior is N(0, prior_sd) and the likelihood N(estimate, 1).
  const auto judge = [&](double prior_sd, double estimate) {
    const double variance = 1 / (1 + std::pow(prior_sd, -2));
    const auto draws = mapped(normal_chain(4000, random), [&](double z) {
      return estimate * variance + std::sqrt(variance) * z;
    });
    const Sensitivity found =
        PowerScaling(mapped(draws, [&](double x) { return -0.5 * std::pow(x / prior_sd, 2); }),
                     mapped(draws, [&](double x) { return -0.5 * std::pow(x - estimate, 2); }))
            .sensitivity(draws);
    return std::pair{found.prior > sensitivity_threshold, found.likelihood > sensitivity_threshold};
  };
  EXPECT_EQ(judge(10, 1), std::pair(false, true));
  EXPECT_EQ(judge(1, 6), std::pair(true, true));
  EXPECT_EQ(judge(0.1, 0), std::pair(true, false));
}

TEST(Bridge, FindsAKnownMassWithAnHonestError) {
  // A half-normal of mass exp(-5000), drawn by a sticky chain; the proposal is N(1, 1.5).
  const auto ratio = [](double x) {
    return x < 0 ? -HUGE_VAL : -5000 + std::log(3) - 0.5 * x * x + 0.5 * std::pow((x - 1) / 1.5, 2);
  };
  Random random(6);
  std::vector<double> errors;
  for (int trial = 0; trial < 200; ++trial) {
    const Bridge bridge = bridge_sample(
        mapped(normal_chain(600, random, 0.8), [&](double z) { return ratio(std::abs(z)); }), 1,
        mapped(normal_chain(400, random), [&](double z) { return ratio(1 + 1.5 * z); }));
    ASSERT_LT(bridge.relative_error, 0.06);
    errors.push_back((bridge.log_mass + 5000) / bridge.relative_error);
  }
  EXPECT_NEAR(mean(errors), 0, 0.28);  // both 4 standard errors
  EXPECT_NEAR(sd(errors), 1, 0.2);
}

TEST(Bridge, ExactAndUselessProposals) {
  const std::vector<double> constant(50, 2.5);
  const Bridge exact = bridge_sample(constant, 2, constant);
  EXPECT_NEAR(exact.log_mass, 2.5, 1e-12);
  EXPECT_EQ(exact.relative_error, 0);
  for (const double far : {-HUGE_VAL, -200.0, std::nan("")}) {
    EXPECT_TRUE(std::isnan(bridge_sample(constant, 2, std::vector<double>(50, far)).log_mass));
  }
}

TEST(Psis, FewDrawsLowerTheLimitOfParetoK) {
  EXPECT_DOUBLE_EQ(pareto_k_limit(100), 0.5);
  EXPECT_DOUBLE_EQ(pareto_k_limit(4000), 0.7);
  // These are the quantiles of a Pareto distribution whose k is 0.62.
  const auto judged = [](std::size_t count) {
    std::vector<double> ratios;
    for (std::size_t i = 0; i < count; ++i) ratios.push_back(-0.62 * std::log((i + 0.5) / count));
    return psis(ratios);
  };
  EXPECT_FALSE(judged(100).reliable);
  EXPECT_LT(judged(100).pareto_k, 0.7);
  EXPECT_TRUE(judged(4000).reliable);
}

}  // namespace
}  // namespace kermack::diagnose
