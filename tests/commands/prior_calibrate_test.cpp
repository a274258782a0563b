#include <cmath>

#include "commands/calibrate.hpp"
#include "commands/prior_check.hpp"
#include "commands/reopen.hpp"
#include "commands/study.hpp"
#include "engine/stored.hpp"
#include "results/results_json.hpp"

namespace kermack::commands {
namespace {

TEST(PriorCheck, GivesTheShareOutsideEachExpectation) {
  const Study study;
  const engine::Model model = study.model(mean_model + "expect mu between -2 and 4", {0, 1});
  const CommandResult result = check_prior(model, {.draws = 10000});
  const results::ReportData& found = result.report_data;
  EXPECT_NEAR(found.expectations.at(0).share_below, 0.1587, 0.015);  // four standard errors
  EXPECT_NEAR(found.expectations.at(0).share_above, 0.0228, 0.006);
  EXPECT_NEAR(found.streams.at(0).predicted.q97_5[0], 1.96 * std::sqrt(5), 0.25);
  EXPECT_EQ(codes_of(found.record), std::vector<std::string>{"outside_expectation"});

  const std::string folder = study.keep("run", model, result);
  EXPECT_EQ(results::results_json(rebuild_report_data(folder).at("")).dump(),
            results::results_json(found).dump());
  EXPECT_TRUE(
      mentions(refusal([&] { return engine::StoredFit(folder).folder; }), "no posterior draws"));
}

TEST(PriorCheck, FlagsDataThatItCannotProduce) {
  const Study study;
  const results::Record far = check_prior(study.model(mean_model, {0, 50}), {}).report_data.record;
  EXPECT_TRUE(mentions(finding_of(far, "data_outside_prior").evidence, "50 at 2"));
  const engine::Model bounded =
      study.model("param a ~ beta(2, 2)\nobserve d.y ~ uniform(0, a)", {5});
  EXPECT_EQ(check_prior(bounded, {}).report_data.record.verdict, results::Verdict::unreliable);
}

TEST(PriorCheck, FlagsCountsAboveThePopulationOnlyWhereThereIsOne) {
  const Study study;
  const results::ReportData people =
      check_prior(study.model(sir_model, boys_in_bed), {}).report_data;
  EXPECT_TRUE(mentions(finding_of(people.record, "above_population").evidence, "the 763"));
  EXPECT_NEAR(people.streams[0].population, 763, 1e-6);
  const engine::Model fractions = study.model(
      "param k ~ beta(2, 2)\ncompartment A = 1\ncompartment B\nflow A -> B = k * A\n"
      "observe d.y ~ poisson(100 * B)",
      {40, 60});
  EXPECT_EQ(codes_of(check_prior(fractions, {}).report_data.record), std::vector<std::string>{});
}

TEST(PriorCheck, CountsWhatCannotBeDrawn) {
  const Study study;
  const engine::Model model = study.model("param r ~ normal(0, 1)\nobserve d.y ~ poisson(r)", {1});
  EXPECT_EQ(finding_of(check_prior(model, {}).report_data.record, "invalid_draws").severity,
            results::Severity::warning);
}

CalibrationSettings brief_calibration(std::size_t replicates) {
  return {replicates, {.chains = 2}};
}

results::Calibration calibration_in(const CommandResult& result) {
  return result.report_data.calibration.value_or(results::Calibration{});
}

TEST(Calibrate, PassesARightPosteriorWhateverTheThreads) {
  const Study study;
  const engine::Model model = study.model(mean_model, {0, 0, 0});
  const CommandResult result = calibrate(model, brief_calibration(100));
  EXPECT_EQ(result.report_data.record.verdict, results::Verdict::ok);
  const results::Calibration found = calibration_in(result);
  ASSERT_EQ(found.variables.size(), 2U);
  EXPECT_EQ(found.variables[1].name, "log likelihood");
  const std::vector<std::size_t>& ranks = found.variables[0].ranks;
  ASSERT_EQ(ranks.size(), 100U);
  EXPECT_EQ(calibration_in(calibrate(model, brief_calibration(5), {1})).variables[0].ranks,
            std::vector(ranks.begin(), ranks.begin() + 5));
  EXPECT_EQ(
      results::results_json(rebuild_report_data(study.keep("run", model, result)).at("")).dump(),
      results::results_json(result.report_data).dump());
}

TEST(Calibrate, CatchesAPosteriorThatIsTooNarrow) {
  const Study study;
  CalibrationSettings settings = brief_calibration(100);
  settings.generator =
      study.model("param mu ~ normal(0, 2)\nobserve d.y ~ normal(mu, 3)", {0, 0, 0}).definition;
  const results::Record record =
      calibrate(study.model(mean_model, {0, 0, 0}), settings).report_data.record;
  EXPECT_TRUE(mentions(finding_of(record, "miscalibrated").evidence, "too narrow for `mu`"));
  EXPECT_EQ(record.verdict, results::Verdict::unreliable);
}

TEST(Calibrate, CountsFailedReplicates) {
  const Study study;
  const engine::Model model = study.model("param r ~ normal(1, 1)\nobserve d.y ~ poisson(r)", {1});
  const CommandResult result = calibrate(model, {30, {.chains = 1, .warmup = 60}, 99});
  const results::Calibration found = calibration_in(result);
  ASSERT_EQ(found.failures.size(), 1U);
  EXPECT_EQ(found.failures[0].count + found.variables[0].ranks.size(), 30U);
  EXPECT_TRUE(mentions(finding_of(result.report_data.record, "failed_replicates").evidence,
                       "invalid arguments"));
}

}  // namespace
}  // namespace kermack::commands
