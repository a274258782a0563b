// Fits by other methods than NUTS, and fits to a precision.
#include <cmath>
#include <filesystem>

#include "commands/study.hpp"

namespace kermack::commands {
namespace {

using infer::Method;

TEST(Methods, EachFindsAConjugatePosterior) {
  // gamma(3 + 42, 2 + 4)
  const engine::Model model =
      Study().model("param rate ~ gamma(3, 2)\nobserve d.y ~ poisson(rate)\n", {9, 12, 8, 13});
  for (const Method method : {Method::metropolis, Method::laplace, Method::pathfinder,
                              Method::mean_field, Method::full_rank}) {
    const results::ReportData fitted = fit(model, {.method = method}).report_data;
    const results::SummaryRow& rate = fitted.summary[0];
    EXPECT_NEAR(rate.mean, 7.5, 4 * rate.mcse_mean);
    EXPECT_LT(rate.mcse_mean, 0.035);
    EXPECT_NEAR(rate.sd, std::sqrt(45.0) / 6, 0.07);
    EXPECT_EQ(std::isnan(rate.rhat), infer::is_approximate(method));
    EXPECT_EQ(has_finding(fitted.record, "approximate"), infer::is_approximate(method));
    EXPECT_FALSE(has_finding(fitted.record, "pareto_k"));
  }
}

void expect_near_nuts(const engine::Model& model) {
  const std::vector<results::SummaryRow> nuts = fit(model, {}).report_data.summary;
  for (const Method method : {Method::laplace, Method::pathfinder}) {
    const std::vector<results::SummaryRow> quick =
        fit(model, {.method = method}).report_data.summary;
    for (std::size_t v = 0; v < nuts.size(); ++v) {
      EXPECT_NEAR(quick[v].mean, nuts[v].mean, 0.2 * nuts[v].sd) << nuts[v].variable;
    }
  }
}

TEST(Methods, WeightedApproximationsAgreeWithNutsOnTheSchool) {
  expect_near_nuts(Study().model(sir_model, boys_in_bed));
}

TEST(Methods, WeightedApproximationsAgreeWithNutsOnCumberland) {
  const std::string path = KERMACK_ROOT "/../shared/workloads/cumberland/model.epi";
  if (!std::filesystem::exists(path)) GTEST_SKIP() << "there is no " << path;
  expect_near_nuts(engine::load_model({path}));
}

TEST(Methods, AnApproximationThatMissesSaysSo) {
  const auto expect_missed = [](const std::string& text, Method method) {
    const results::Record record =
        fit(Study().model(text, {0}), {.method = method}).report_data.record;
    EXPECT_EQ(record.verdict, results::Verdict::unreliable) << text;
    EXPECT_TRUE(mentions(record.findings.at(0).advice, "NUTS"));
  };
  // With this many parameters, the proposals are not refitted.
  const std::string pair =
      "index k = 1..30\nparam c[k] ~ normal(0, 1)\nreport e[i in k] = c[i]\nparam a ~ normal(0, "
      "1)\nparam b ~ normal(0, "
      "1)\n";
  expect_missed(pair + "observe d.y ~ normal(a - b, 0.05)\n", Method::mean_field);
  expect_missed(pair + "observe d.y ~ normal(b - a^2, 0.02)\n", Method::laplace);
}

TEST(Methods, RefittingLetsAMeanFieldFollowARidge) {
  const engine::Model model = Study().model(
      "param a ~ normal(0, 1)\nparam b ~ normal(0, 1)\nobserve d.y ~ normal(a - b, 0.05)\n", {0});
  const results::ReportData found = fit(model, {.method = Method::mean_field}).report_data;
  // The variance of `a` is 1 - 1 / (2 + 0.05^2). The margin is four Monte Carlo errors.
  EXPECT_NEAR(found.summary[0].q97_5, 1.96 * std::sqrt(1 - 1 / 2.0025), 0.13);
  EXPECT_FALSE(has_finding(found.record, "pareto_k"));
}

TEST(Methods, RefittingFollowsAHeavyTail) {
  const engine::Model model = Study().plain("param x ~ student_t(2, 0, 1)\nreport y = x\n");
  for (const Method method : {Method::laplace, Method::pathfinder, Method::full_rank}) {
    // Four Monte Carlo errors of 4,000 draws, where the density is 0.0108.
    EXPECT_NEAR(fit(model, {.method = method}).report_data.summary[0].q97_5, 4.303, 0.92);
  }
}

TEST(Methods, SlowChainsGoOnUnlessTheDrawsWereGiven) {
  const engine::Model model = Study().model(mean_model, normal_values(10, 1));
  infer::Settings slow{.target_accept = 0.9, .method = Method::metropolis, .thin = 1};
  const results::ReportData stopped = fit(model, slow).report_data;
  EXPECT_TRUE(has_finding(stopped.record, "low_ess"));
  slow.draws_if_slow = 30'000;
  const results::ReportData longer = fit(model, slow).report_data;
  EXPECT_EQ(longer.record.verdict, results::Verdict::ok);
  const std::vector<double>& first = stopped.draws.chains[0].values;
  EXPECT_TRUE(std::equal(first.begin(), first.end(), longer.draws.chains[0].values.begin()));
  EXPECT_EQ(fit(model, {.draws_if_slow = 30'000}).report_data.draws.chains[0].values.size(), 1000U);
}

TEST(Methods, AnApproximationLooksForOtherModesToo) {
  const engine::Model model =
      Study().model("param mu ~ normal(0, 2)\nobserve d.y ~ normal(mu^2, 0.1)\n", {4, 4});
  EXPECT_TRUE(
      has_finding(fit(model, {.method = Method::laplace}).report_data.record, "other_mode"));
}

TEST(Methods, MetropolisSeesAParameterThatHasNoGradient) {
  // The counts rise between the times 3 and 4, and nothing tells where.
  const engine::Model model =
      Study().model("param change ~ uniform(0, 7)\nobserve d.y ~ poisson(if(t < change, 2, 40))\n",
                    {1, 3, 2, 44, 38, 41});
  const results::SummaryRow change =
      fit(model, {.method = Method::metropolis}).report_data.summary[0];
  EXPECT_NEAR(change.mean, 3.5, 0.03);
  EXPECT_NEAR(change.sd, std::sqrt(1.0 / 12), 0.02);
}

TEST(Methods, UntilEssStopsAtThePrecisionOrSaysThatItDidNot) {
  const engine::Model model = Study().model(mean_model, normal_values(10, 1));
  const results::ReportData met = fit(model, {.draws = 100, .until_ess = 3000}).report_data;
  EXPECT_GE(std::min(met.summary[0].ess_bulk, met.summary[0].ess_tail), 3000);
  EXPECT_LE(met.summary[0].rhat, 1.01);
  EXPECT_LT(met.draws.chains[0].transitions.size(), 5000);
  const results::ReportData capped =
      fit(model, {.draws = 100, .until_ess = 9000, .max_draws = 400}).report_data;
  EXPECT_EQ(capped.draws.chains[0].transitions.size(), 400);
  EXPECT_TRUE(has_finding(capped.record, "precision_not_reached"));
}

TEST(Methods, ASettingThatAMethodWouldIgnoreIsRefused) {
  const engine::Model model = Study().model(mean_model, {1});
  const auto refused = [&](const infer::Settings& settings) {
    return refusal([&] { fit(model, settings); });
  };
  EXPECT_TRUE(mentions(refused({.warmup = 10, .method = Method::laplace}), "--warmup does not"));
  EXPECT_TRUE(mentions(refused({.thin = 2}), "--thin does not apply to the method `nuts`"));
  EXPECT_TRUE(mentions(refused({.max_draws = 2}), "--until-ess"));
}

}  // namespace
}  // namespace kermack::commands
