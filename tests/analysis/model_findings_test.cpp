// The findings about a model, each from a fit that has that fault.
#include <cmath>
#include <filesystem>

#include "commands/study.hpp"
#include "engine/inference/posterior.hpp"

namespace kermack::analysis {
namespace {

results::Record record_of(const std::string& text, const std::vector<double>& values) {
  const Study study;
  return commands::fit(study.model(text, values), {}).report_data.record;
}

TEST(ModelFindings, ASoundModelHasOnlyTheNoteOnItsSingleFirstCase) {
  const results::Record record = record_of(sir_model, boys_in_bed);
  EXPECT_EQ(codes_of(record), std::vector<std::string>{"small_outbreak"});
  EXPECT_EQ(record.verdict, results::Verdict::ok);
}

TEST(ModelFindings, AProductCannotBeSeparatedButAWellKnownLineCan) {
  const results::Record product = record_of(
      "param a ~ lognormal(0, 1)\nparam b ~ lognormal(0, 1)\nobserve d.y ~ normal(a * b, 1)",
      normal_values(30, 4));
  EXPECT_TRUE(mentions(finding_of(product, "inseparable").evidence, "for `a` with `b`"));
  const results::Record line = record_of(
      "param a ~ normal(0, 100)\nparam b ~ normal(0, 10)\nobserve d.y ~ normal(a + b * (t + 100), "
      "1)",
      normal_values(30, 4));
  EXPECT_FALSE(has_finding(line, "inseparable"));
}

TEST(ModelFindings, AParameterThatTheDataIgnoreRepeatsItsPrior) {
  const results::Record record = record_of(
      mean_model + "param idle ~ gamma(2, 1)\nreport both = idle + mu", normal_values(20, 1));
  EXPECT_TRUE(mentions(finding_of(record, "repeats_prior").message, "about `idle`:"));
  EXPECT_EQ(record.verdict, results::Verdict::ok);
}

TEST(ModelFindings, APriorThatTheDataContradict) {
  const results::Record record = record_of(
      "param mu ~ normal(0, 0.2)\nobserve d.y ~ normal(mu, 1)\nexpect mu between -0.3 and 0.3",
      normal_values(20, 2));
  EXPECT_EQ(finding_of(record, "prior_conflict").severity, results::Severity::warning);
  EXPECT_TRUE(mentions(finding_of(record, "outside_expectation").message, "posterior of `mu`"));
}

TEST(ModelFindings, TooLittleNoiseAndAMissedTrend) {
  const results::Record noisy = record_of(mean_model, normal_values(60, 0, 6));
  EXPECT_EQ(finding_of(noisy, "coverage").severity, results::Severity::warning);
  EXPECT_FALSE(has_finding(noisy, "residual_runs"));
  std::vector<double> step = normal_values(60, 0, 0.1);
  for (std::size_t i = 0; i < step.size(); ++i) step[i] += i < 40 ? -0.5 : 1;
  const results::Record trend = record_of(mean_model, step);
  EXPECT_TRUE(mentions(finding_of(trend, "residual_runs").evidence,
                       "below the fit for 40 values in a row, from 1 to 40"));
  EXPECT_FALSE(has_finding(trend, "coverage"));
}

TEST(ModelFindings, SmallCountsRaiseNoAlarm) {
  std::vector<double> counts(200);
  Random random(2);
  for (double& count : counts) count = math::draw(math::Family::poisson, std::vector{0.05}, random);
  EXPECT_EQ(codes_of(record_of("param r ~ exponential(5)\nobserve d.y ~ poisson(r)", counts)),
            std::vector<std::string>{});
}

TEST(ModelFindings, AFarTooLooseTolerance) {
  const Study study;
  const engine::Model model = study.model(sir_model, boys_in_bed, {.solver = {.rtol = 0.3}});
  const results::Record record =
      commands::fit(model, {.warmup = 100, .draws = 99, .max_depth = 6}).report_data.record;
  EXPECT_TRUE(mentions(finding_of(record, "solver_error").advice, "--rtol 1e-06"));
}

/// The data are exp(-0.3 t) to 1e-7, which the usual tolerance cannot match.
TEST(ModelFindings, AToleranceThatWasChosenIsTightenedIfNeedBe) {
  std::vector<double> values;
  for (int t = 1; t <= 10; ++t) values.push_back(std::exp(-0.3 * t));
  const Study study;
  const engine::Model model = study.model(
      "param k ~ lognormal(-1, 0.1)\ncompartment X = 1\nderivative X = -k * X * X / (X + 1e-30)\n"
      "observe d.y ~ normal(X, 1e-7)",
      values);
  const results::ReportData found = commands::fit(model, {.draws = 300}).report_data;
  EXPECT_TRUE(mentions(found.record.notes.at(0), "fitted again at 1e-08"));
  EXPECT_FALSE(has_finding(found.record, "solver_error"));
  EXPECT_NEAR(found.summary[0].mean, 0.3, found.summary[0].sd / 4);
}

TEST(ModelFindings, FailedSolvesAreCountedAndExplainedOnce) {
  const Study study;
  // X reaches infinity at time 1 / k, and the data say nothing against that.
  const engine::Model model = study.model(
      "param k ~ uniform(0, 1)\ncompartment X = 1\nderivative X = k * X^2\n"
      "observe d.y ~ normal(1 / X, 100)",
      {0, 0}, {.solver = {.max_steps = 300}});
  const results::ReportData found =
      commands::fit(model, {.chains = 2, .warmup = 50, .draws = 99, .max_depth = 4}).report_data;
  EXPECT_GT(found.record.failed_solves, 0U);
  EXPECT_TRUE(mentions(finding_of(found.record, "failed_solves").evidence, "X"));
  EXPECT_LT(found.summary[0].q97_5, 0.5);
}

class PublishedModels : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(folder_)) GTEST_SKIP() << folder_ << " is not there";
  }
  std::string folder_ = KERMACK_ROOT "/../shared/workloads/";
};

TEST_F(PublishedModels, CumberlandIsOkWithANoteOnItsPoissonNoise) {
  const results::Record record =
      commands::fit(engine::load_model({folder_ + "cumberland/model.epi"}), {}).report_data.record;
  EXPECT_EQ(record.verdict, results::Verdict::ok);
  EXPECT_EQ(codes_of(record), (std::vector<std::string>{"coverage", "small_outbreak"}));
}

TEST_F(PublishedModels, TheSwissOneHidesAModeWithoutItsBound) {
  const engine::Model model =
      engine::load_model({folder_ + "swiss/model.epi", {}, {{"longest_illness", "1e9"}}});
  const std::vector<double> published =
      engine::Point::read(model, folder_ + "swiss/point.json").complete();
  const infer::Settings sampler{.chains = 2,
                                .warmup = 150,
                                .draws = 200,
                                .starts = {engine::prior_density(model).unconstrain(published)}};
  const results::Record record = commands::fit(model, sampler).report_data.record;
  EXPECT_TRUE(mentions(finding_of(record, "other_mode").evidence, "`gamma` is 0."));
}

}  // namespace
}  // namespace kermack::analysis
