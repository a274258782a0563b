#include "commands/compare/compare.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "commands/reopen.hpp"
#include "commands/study.hpp"
#include "results/results_json.hpp"

namespace kermack::commands {
namespace {

/// Of `value` under the mean model, after `count` values with this sum.
double exact_log_predictive(double value, double sum, std::size_t count) {
  const double precision = static_cast<double>(count) + 0.25;
  const double variance = 1 + 1 / precision;
  return -(std::pow(value - sum / precision, 2) / variance +
           std::log(2 * std::numbers::pi * variance)) /
         2;
}

engine::StoredFit stored_fit(const Study& study, const std::string& name,
                             const engine::Model& model) {
  return engine::StoredFit(study.keep(name, model, fit(model, {})));
}

results::Score score_in(const CommandResult& result, std::size_t run, bool future) {
  const results::Candidate candidate =
      result.report_data.comparison.value_or(results::Comparison{}).candidates.at(run);
  return (future ? candidate.future : candidate.loo).value_or(results::Score{});
}

TEST(Compare, LeaveOneOutMatchesTheClosedFormAndRanksTheRuns) {
  const std::vector<double> values = normal_values(30, 2);
  const Study study;
  const std::vector<engine::StoredFit> fits{
      stored_fit(study, "wide",
                 study.model("param mu ~ normal(0, 2)\nobserve d.y ~ normal(mu, 5)", values)),
      stored_fit(study, "right", study.model(mean_model, values))};
  const CommandResult result = compare(fits, {});
  const results::Score right = score_in(result, 1, false);
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(right.points.at(i).elpd, exact_log_predictive(values[i], sum - values[i], 29),
                0.05);
  }
  const results::Score wide = score_in(result, 0, false);
  EXPECT_EQ(right.difference.value, 0);
  EXPECT_NEAR(wide.difference.value, wide.elpd.value - right.elpd.value, 1e-9);
  EXPECT_TRUE(mentions(result.report_data.record.notes.at(0), "a clear difference"));

  run::Run::open(fits[0].folder).add(as_attachment(result));
  EXPECT_EQ(results::results_json(rebuild_report_data(fits[0].folder).at("compare/")).dump(),
            results::results_json(result.report_data).dump());
}

TEST(Compare, LeaveFutureOutMatchesExactRefitsAndTheClosedForm) {
  std::vector<double> values = normal_values(24, 0);
  for (std::size_t i = 12; i < values.size(); ++i) values[i] += 3;  // which forces refits
  const Study study;
  const std::vector<engine::StoredFit> fits{
      stored_fit(study, "run", study.model(mean_model, values))};
  const results::Score weighted = score_in(compare(fits, {.future = true, .from = "7"}), 0, true);
  const results::Score exact =
      score_in(compare(fits, {.future = true, .from = "7", .exact = true}), 0, true);
  const results::Score paired =
      score_in(compare(fits, {.future = true, .from = "7", .ahead = 2}), 0, true);
  ASSERT_EQ(weighted.points.size(), 18U);
  ASSERT_EQ(paired.points.size(), 17U);
  const auto closed_form = [&](std::size_t i) {
    return exact_log_predictive(values[i], std::accumulate(values.begin(), values.begin() + i, 0.0),
                                i);
  };
  std::size_t refits = 0;
  for (std::size_t i = 0; i < 18; ++i) {
    EXPECT_NEAR(exact.points[i].elpd, closed_form(i + 6), 0.1);
    EXPECT_NEAR(weighted.points[i].elpd, closed_form(i + 6), 0.25);
    refits += weighted.points[i].refitted ? 1 : 0;
  }
  EXPECT_NEAR(paired.points[0].elpd, closed_form(6) + closed_form(7), 0.1);
  EXPECT_NEAR(weighted.elpd.value, exact.elpd.value, 0.6);
  EXPECT_GT(refits, 1U);
  EXPECT_LT(refits, 9U);
}

TEST(Compare, RefusesOtherObservationsButNotOtherNames) {
  const Study study;
  const engine::StoredFit first = stored_fit(study, "first", study.model(mean_model, {1, 2, 3}));
  const engine::StoredFit other =
      stored_fit(study, "other", study.model(mean_model, {1, 2.5, 3, 4}));
  const std::string why = refusal([&] { compare(std::vector{first, other}, {}); });
  EXPECT_TRUE(mentions(why, "other` has `d.y` at 4"));
  EXPECT_TRUE(mentions(why, "`d.y` at 2 (2 against 2.5)"));

  study.write("e.csv", "day,y\n3,3\n1,1\n2,2\n");
  const engine::StoredFit renamed = stored_fit(
      study, "renamed",
      study.plain("data e = \"e.csv\"\nparam mu ~ normal(0, 2)\nobserve e.y ~ normal(mu, 1)"));
  const CommandResult result = compare(std::vector{first, renamed}, {});
  EXPECT_NEAR(score_in(result, 0, false).elpd.value, score_in(result, 1, false).elpd.value, 1e-9);
}

TEST(Compare, FlagsAnObservationThatSwaysTheFit) {
  const Study study;
  const engine::Model model = study.model(
      "param mu ~ normal(0, 2)\nobserve d.y ~ normal(mu, if(t > 2.5, 0.05, 3))", {0, 0, 1});
  const results::Record record =
      compare(std::vector{stored_fit(study, "run", model)}, {}).report_data.record;
  EXPECT_TRUE(mentions(finding_of(record, "pareto_k").evidence, "`d.y` at 3"));
}

}  // namespace
}  // namespace kermack::commands
