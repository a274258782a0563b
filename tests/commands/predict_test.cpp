#include "commands/predict/predict.hpp"

#include <cmath>

#include "commands/reopen.hpp"
#include "commands/study.hpp"
#include "results/results_json.hpp"

namespace kermack::commands {
namespace {

/// The data pin the product of the two rates to 0.1, and neither alone. X is 1000 exp(-0.1 t), and
/// Y is 1000 (exp(-0.1 t) - exp(-0.2 t)), which peaks at 250 at the time 10 log 2.
const std::string two_stage_decay = R"(
param a ~ lognormal(-1, 0.5)
param b ~ lognormal(-1, 0.5)
k = a * b
compartment X = 1000
compartment Y
flow onset: X -> Y = k * X
flow end: Y -> = 0.2 * Y
observe d.y ~ normal(incidence(onset), 0.01)
report rate = k
scenario stopped from 10: k = 0
)";

class Forecast : public testing::Test {
 protected:
  Forecast() {
    std::vector<double> values;
    for (int t = 1; t <= 5; ++t)
      values.push_back(1000 * (std::exp(0.1 - 0.1 * t) - std::exp(-0.1 * t)));
    const engine::Model model = study_.model(two_stage_decay, values);
    folder_ = study_.keep("run", model, fit(model, {.chains = 2, .draws = 300}));
  }

  std::vector<results::Scenario> scenarios(const PredictionSettings& settings) {
    analysis_ = predict(engine::StoredFit(folder_), settings);
    return analysis_.report_data.prediction.value_or(results::Prediction{}).scenarios;
  }

  Study study_;
  std::string folder_;
  CommandResult analysis_;
};

results::Outcome outcome_in(const results::Scenario& scenario, const std::string& quantity,
                            const std::string& measure) {
  for (const results::Outcome& each : scenario.outcomes) {
    if (each.quantity == quantity && each.measure == measure) return each;
  }
  return {};
}

TEST_F(Forecast, MatchesTheClosedForms) {
  const std::vector<results::Scenario> found = scenarios({.until = "30"});
  ASSERT_EQ(found.size(), 2U);
  EXPECT_NEAR(outcome_in(found[0], "Y", "peak size").value.median, 250, 0.05);
  EXPECT_NEAR(outcome_in(found[0], "Y", "peak time").value.median, 10 * std::log(2), 0.05);
  EXPECT_NEAR(outcome_in(found[0], "onset", "total").value.median, 1000 * (1 - std::exp(-3)), 0.05);
  EXPECT_NEAR(outcome_in(found[0], "d.y", "total").value.median, 1000 * (1 - std::exp(-3)), 0.05);
  EXPECT_EQ(outcome_in(found[0], "X", "peak size").quantity, "");

  const double averted = 1000 * (std::exp(-1) - std::exp(-3));
  EXPECT_NEAR(outcome_in(found[1], "onset", "averted").value.median, averted, 0.05);
  EXPECT_NEAR(outcome_in(found[1], "onset", "total").difference.upper, -averted, 0.1);
  EXPECT_EQ(outcome_in(found[1], "onset", "total").share_lower, 1);
  EXPECT_NEAR(outcome_in(found[1], "rate", "final value").difference.median, -0.1, 1e-4);

  const results::Projection& series = found[0].projections.back();
  ASSERT_EQ(series.times.size(), 30U);
  EXPECT_NEAR(series.band.q50.back(), 1000 * (std::exp(-2.9) - std::exp(-3)), 0.005);
  EXPECT_NEAR(series.band.q97_5.back() - series.band.q2_5.back(), 0.039, 0.008);
  EXPECT_TRUE(mentions(analysis_.files.at("quantiles.csv"), "\nstopped,joint,X,0,1000,1000,"));
}

TEST_F(Forecast, IndependentMarginalsLoseWhatTheJointDrawsKnow) {
  const results::Outcome rate = outcome_in(scenarios({.independent = true})[0], "rate", "value");
  EXPECT_LT(rate.value.upper - rate.value.lower, 0.001);
  EXPECT_GT(rate.independent.upper - rate.independent.lower, 0.1);
  EXPECT_TRUE(mentions(analysis_.files.at("draws.csv"), "\nbaseline,independent,Y,5,1,"));
}

TEST_F(Forecast, ChangesBeginAtTheirTimeAndAreRebuilt) {
  const std::vector<results::Scenario> found = scenarios(
      {.until = "20", .scenarios = {"stopped"}, .changes = {{"k", "k / 2"}}, .from = "4"});
  ASSERT_EQ(found.size(), 3U);
  EXPECT_EQ(found[2].begins, 4);
  EXPECT_NEAR(outcome_in(found[2], "X", "final value").value.median, 1000 * std::exp(-0.7), 0.1);

  run::Run::open(folder_).add(as_attachment(analysis_));
  EXPECT_EQ(results::results_json(rebuild_report_data(folder_).at("predict/")).dump(),
            results::results_json(analysis_.report_data).dump());
}

TEST_F(Forecast, WarnsOfPeaksBeyondTheEndAndRefusesWhatItCannotDo) {
  scenarios({.until = "8", .changes = {{"k", "k / 10"}}});
  EXPECT_TRUE(mentions(finding_of(analysis_.report_data.record, "peak_beyond_horizon").evidence,
                       "`Y` under `k = k / 10`"));
  EXPECT_TRUE(mentions(refusal([&] { scenarios({.scenarios = {"stoped"}}); }), "`stopped`"));
  EXPECT_TRUE(mentions(refusal([&] { scenarios({.from = "3"}); }), "--set"));
}

TEST(Predict, InheritsTheDoubtsOfItsFit) {
  const Study study;
  const engine::Model model = study.model(mean_model, {1, 2});
  const engine::StoredFit poor(study.keep("run", model, fit(model, {.draws = 10})));
  const results::Record record = predict(poor, {}).report_data.record;
  EXPECT_TRUE(mentions(finding_of(record, "doubtful_fit").evidence, "`low_ess`"));
  EXPECT_EQ(record.verdict, results::Verdict::unreliable);
}

}  // namespace
}  // namespace kermack::commands
