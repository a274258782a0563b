// Optima and their intervals, against closed forms.
#include "commands/optimize/optimize.hpp"

#include <cmath>
#include <numeric>

#include "commands/study.hpp"

namespace kermack::commands {
namespace {

struct Optimised {
  results::Record record;
  results::Optimisation found;

  Optimised(const engine::Model& model, const OptimizeChoices& choices) {
    const results::ReportData report_data = optimize(model, choices).report_data;
    record = report_data.record;
    found = report_data.optimisation.value_or(results::Optimisation{});
  }
  const results::PointEstimate& operator[](std::size_t v) const { return found.estimates.at(v); }
};

const std::vector<double> few_counts{2, 0, 3, 1};  // 6 in all
const std::string rate_model =
    "param rate ~ gamma(3, 2)\nobserve d.y ~ poisson(rate)\nreport wait = 1 / rate\n";

TEST(Optimize, TheModeIsThatOfTheParametersAsDeclared) {
  // The posterior is gamma(9, 6). A Jacobian would move its mode from 8/6 to 9/6.
  const Optimised mode(Study().model(rate_model, few_counts), {});
  EXPECT_NEAR(mode[0].value, 8.0 / 6, 1e-5);
  EXPECT_NEAR(mode[0].se, std::sqrt(8.0) / 6, 1e-3);
  EXPECT_EQ(mode.record.verdict, results::Verdict::ok);
  EXPECT_EQ(mode.found.optima.size(), 1);
}

TEST(Optimize, APoissonRateHasItsWaldAndProfileIntervals) {
  const engine::Model model = Study().model(rate_model, few_counts);
  const Optimised wald(model, {.mle = true});
  EXPECT_NEAR(wald[0].value, 1.5, 1e-5);
  EXPECT_NEAR(wald.found.log_density, 6 * std::log(1.5) - 6 - std::log(2 * 6), 1e-8);
  EXPECT_NEAR(wald[0].lower, 1.5 * std::exp(-1.96 / std::sqrt(6)), 1e-3);
  EXPECT_NEAR(wald[1].upper, 1 / wald[0].lower, 1e-3);

  const Optimised profiled(model, {.mle = true, .profile = true});
  for (const double rate : {profiled[0].lower, profiled[0].upper, 1 / profiled[1].lower}) {
    EXPECT_NEAR(6 * std::log(1.5 / rate) + 4 * (rate - 1.5), 1.9207, 2e-3);
  }
  EXPECT_LT(profiled[0].lower, 1.5);
  EXPECT_GT(profiled[0].upper, 1.5);
}

TEST(Optimize, AProfileClimbsInTheOtherParameters) {
  const std::vector<double> values = normal_values(8, 3, 2);
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / 8;
  double variance = 0;
  for (const double value : values) variance += (value - mean) * (value - mean) / 8;
  const Optimised fitted(
      Study().model(
          "param mu ~ normal(0, 1)\nparam s ~ exponential(1)\nobserve d.y ~ normal(mu, s)\n",
          values),
      {.mle = true, .profile = true});
  EXPECT_NEAR(fitted[0].value, mean, 1e-4);
  EXPECT_NEAR(fitted[1].value, std::sqrt(variance), 1e-4);
  EXPECT_NEAR(fitted[0].upper, mean + std::sqrt(variance * std::expm1(3.84146 / 8)), 2e-3);
}

TEST(Optimize, AVeryNarrowRidgeIsNotFlat) {
  // A line through the years 2001 to 2005, whose slope and intercept correlate by -0.9999998.
  const Optimised line(Study().model("param a ~ normal(0, 100)\nparam b ~ normal(0, 1)\n"
                                     "observe d.y ~ normal(a + b * (2000 + t), 1)\n",
                                     {1, 3, 2, 5, 4}),
                       {.mle = true});
  EXPECT_NEAR(line[1].value, 0.8, 1e-3);
  EXPECT_NEAR(line[1].se, 1 / std::sqrt(10), 1e-3);
  EXPECT_FALSE(has_finding(line.record, "flat_direction"));
}

TEST(Optimize, AFlatDirectionIsNamedAndWhatIsDeterminedKeepsItsInterval) {
  for (const std::string joint : {"a * b", "a + b"}) {
    const Optimised flat(Study().model("param a ~ exponential(1)\nparam b ~ exponential(1)\n"
                                       "report rate = " +
                                           joint + "\nobserve d.y ~ poisson(rate)\n",
                                       few_counts),
                         {.mle = true});
    EXPECT_TRUE(mentions(finding_of(flat.record, "flat_direction").message, "`a` and `b`."));
    EXPECT_TRUE(std::isnan(flat[0].lower));
    EXPECT_NEAR(flat[2].value, 1.5, 1e-4);
    EXPECT_NEAR(flat[2].se, std::sqrt(6.0) / 4, 5e-3);
    EXPECT_FALSE(has_finding(flat.record, "several_optima"));
  }
}

TEST(Optimize, AnOptimumOnABoundIsNamedAndProfiledFromThere) {
  const Optimised low(Study().model(rate_model, {0, 0, 0, 0}), {.mle = true, .profile = true});
  EXPECT_TRUE(mentions(finding_of(low.record, "on_bound").message, "`rate` is on its lower bound"));
  EXPECT_NEAR(low[0].value, 0, 1e-6);
  EXPECT_NEAR(low[0].lower, 0, 1e-4);
  EXPECT_NEAR(low[0].upper, 1.9207 / 4, 1e-3);

  const Optimised high(
      Study().model("param p ~ beta(2, 2)\nobserve d.y ~ binomial(5, p)\n", {5, 5}),
      {.mle = true, .profile = true});
  EXPECT_EQ(high[0].state, results::on_upper_bound);
  EXPECT_NEAR(high[0].lower, std::exp(-0.19207), 1e-3);

  const Optimised away(Study().model("param m ~ exponential(1)\nparam phi ~ exponential(1)\n"
                                     "observe d.y ~ neg_binomial(m, phi)\n",
                                     {5, 5, 6, 5, 4, 5}),
                       {.mle = true});
  EXPECT_EQ(away[1].state, results::runs_away);
  EXPECT_NEAR(away[0].se, std::sqrt(5.0 / 6), 1e-2);
}

TEST(Optimize, DistinctOptimaAreListed) {
  const Optimised two(
      Study().model("param mu ~ normal(0.2, 2)\nobserve d.y ~ normal(mu^2, 0.1)\n", {4, 4}), {});
  ASSERT_EQ(two.found.optima.size(), 2);
  EXPECT_NEAR(two.found.optima[0].values[0], 2, 1e-3);
  EXPECT_NEAR(two.found.optima[1].values[0], -2, 1e-3);
  EXPECT_TRUE(has_finding(two.record, "several_optima"));
}

TEST(Optimize, ADensityWithoutATopIsUnreliable) {
  const Optimised spike(
      Study().model(
          "param mu ~ normal(0, 1)\nparam s ~ exponential(1)\nobserve d.y ~ normal(mu, s)\n", {1}),
      {.mle = true});
  EXPECT_EQ(spike.record.verdict, results::Verdict::unreliable);
  EXPECT_TRUE(has_finding(spike.record, "not_converged"));
}

}  // namespace
}  // namespace kermack::commands
