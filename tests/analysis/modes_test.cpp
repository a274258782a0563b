// Modes and other mass that chains can miss, and high points that are no modes.
#include <cmath>

#include "commands/study.hpp"

namespace kermack::analysis {
namespace {

/// The modes at 2 and -2 have the same shape, and masses in the ratio of the prior there.
const std::string two_modes = "param x ~ normal(0.3, 1)\nobserve d.y ~ normal(x^2, 0.1)\n";
const double lesser_share = 1 / (1 + std::exp(1.2));

TEST(Modes, OneThatEveryChainMissedIsFoundAndWeighed) {
  const Study study;
  const results::ReportData found =
      commands::fit(study.model(two_modes, {4}), {.starts = {{2}}}).report_data;
  EXPECT_LT(found.summary[0].rhat, 1.01);
  const results::Finding finding = finding_of(found.record, "other_mode");
  EXPECT_TRUE(mentions(finding.message, "Every chain missed"));
  EXPECT_TRUE(mentions(finding.advice, "`lower = "));
  EXPECT_EQ(found.record.verdict, results::Verdict::unreliable);
  ASSERT_EQ(found.modes.size(), 2U);
  EXPECT_NEAR(found.modes[1].values[0], -2, 0.02);
  EXPECT_NEAR(found.modes[1].share, lesser_share, 0.02);
}

TEST(Modes, ChainsInDifferentOnesAreNamed) {
  const Study study;
  const results::ReportData found =
      commands::fit(study.model(two_modes, {4}), {.starts = {{-2}, {2}, {-2}, {-2}}}).report_data;
  EXPECT_TRUE(mentions(finding_of(found.record, "separate_modes").evidence, "chains 1, 3 and 4"));
  EXPECT_TRUE(mentions(finding_of(found.record, "other_mode").message, "Only chain 2"));
  EXPECT_NEAR(found.modes.at(0).share, lesser_share, 0.02);
  EXPECT_EQ(found.record.verdict, results::Verdict::unreliable);
}

TEST(Modes, ChainsThatAreSplitAsTheMassIsGetAWarning) {
  const results::ReportData found =
      commands::fit(Study().model(two_modes, {4}), {.starts = {{2}, {-2}, {2}, {2}}}).report_data;
  EXPECT_TRUE(mentions(finding_of(found.record, "separate_modes").message, "right proportions"));
  EXPECT_EQ(found.record.verdict, results::Verdict::warning);
  EXPECT_NEAR(found.modes.at(1).share, lesser_share, 0.02);
}

TEST(Modes, TwoMakeAWrongFitUnreliableUnlessOneIsNegligible) {
  const Study study;
  const engine::Model model = study.model(two_modes, {4});
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const results::ReportData found =
        commands::fit(model, {.draws = 300, .seed = seed}).report_data;
    // Of the splits of four chains, only one chain in the lesser mode gives the right mean.
    const bool right = std::abs(found.summary[0].mean - (2 - 4 * lesser_share)) < 0.2;
    EXPECT_EQ(found.record.verdict,
              right ? results::Verdict::warning : results::Verdict::unreliable);
  }
  const engine::Model lopsided =
      study.model("param x ~ normal(2, 1)\nobserve d.y ~ normal(x^2, 0.1)", {4});
  EXPECT_FALSE(
      has_finding(commands::fit(lopsided, {.starts = {{2}}}).report_data.record, "other_mode"));
}

engine::Model stan_program(const Study& study, const std::string& text) {
  return engine::load_model({study.write("model.stan", text)});
}

bool speaks_of_modes(const results::Record& record) {
  return has_finding(record, "other_mode") || has_finding(record, "separate_modes");
}

TEST(Modes, TheNeckOfAFunnelIsNone) {
  const engine::Model model = stan_program(Study(), R"(
parameters { real mu; real<lower=0> tau; vector[6] theta; }
model {
  mu ~ normal(0, 5);
  tau ~ normal(0, 5);
  theta ~ normal(mu, tau);
  [9, -4, 1, 12, 3, -7] ~ normal(theta, 6);
})");
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    EXPECT_FALSE(speaks_of_modes(commands::fit(model, {.seed = seed}).report_data.record)) << seed;
  }
}

TEST(Modes, NoChainStartsWhereAMultiplierRoundsAway) {
  const engine::Model model = stan_program(Study(), R"(
parameters { real mu; real<lower=0> tau; vector<offset=mu, multiplier=tau>[10] x; }
model {
  mu ~ normal(-6, 1);
  tau ~ normal(0, 1);
  x ~ normal(mu, tau);
  target += poisson_lpmf({2, 3, 1, 4, 3, 3, 2, 3, 4, 2} | 1000 * exp(x));
})");
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const results::ReportData found = commands::fit(model, {.seed = seed}).report_data;
    EXPECT_EQ(found.record.verdict, results::Verdict::ok);
    EXPECT_GT(found.summary[1].q25, 0.01);
  }
}

TEST(Modes, OneBehindAFunnelIsFound) {
  // By symmetry, each sign of `root` has half the mass, and each has a neck of its own.
  const engine::Model model = stan_program(Study(), R"(
parameters { real root; real<lower=0> tau; vector[6] theta; }
model {
  root ~ normal(0, 3);
  tau ~ normal(0, 1);
  theta ~ normal(square(root), tau);
  [8, 10.5, 9, 7, 11, 9.5] ~ normal(theta, 0.7);
})");
  const results::ReportData found =
      commands::fit(model, {.starts = {{3, 0, 8, 10, 9, 7, 11, 9}}}).report_data;
  EXPECT_TRUE(mentions(finding_of(found.record, "other_mode").advice, "`lower = 0` on `root`"));
  EXPECT_NEAR(found.modes.at(1).share, 0.5, 0.1);
}

TEST(Modes, ALowBroadOneIsFoundAfterEveryMethod) {
  const engine::Model model = stan_program(Study(), R"(
parameters { vector[3] x; }
model { target += log_mix(0.6, normal_lpdf(x | 0, 0.01), normal_lpdf(x | 60, 10)); })");
  for (const auto method : {infer::Method::nuts, infer::Method::metropolis}) {
    const results::ReportData found =
        commands::fit(model, {.starts = {{0, 0, 0}}, .method = method}).report_data;
    EXPECT_EQ(finding_of(found.record, "other_mode").severity, results::Severity::unreliable);
    EXPECT_NEAR(found.modes.at(1).share, 0.4, 0.04);
  }
}

TEST(Modes, OneAtTheEndOfADeclaredRangeIsFound) {
  const engine::Model model = stan_program(Study(), R"(
parameters { real<lower=0, upper=1> p; }
model { target += p > 0.03 ? normal_lpdf(p | 0.5, 0.02) : normal_lpdf(p | 0.015, 0.003); })");
  const results::ReportData found = commands::fit(model, {.starts = {{0}}}).report_data;
  EXPECT_NEAR(found.modes.at(1).share, 0.5, 0.04);
}

TEST(Modes, AShoulderThatNoChainReachedIsReported) {
  const engine::Model model = stan_program(Study(), R"(
parameters { vector[3] x; }
model { target += log_mix(0.75, normal_lpdf(x | 0, 1), normal_lpdf(x | 0, 2000)); })");
  const results::Record record = commands::fit(model, {.starts = {{0, 0, 0}}}).report_data.record;
  EXPECT_EQ(finding_of(record, "missed_mass").severity, results::Severity::unreliable);
}

TEST(Modes, AFewDrawsOnAShoulderDoNotHideIt) {
  const engine::Model model = stan_program(Study(), R"(
parameters { real x; real y; }
model {
  y ~ normal(0, 1);
  target += log_mix(0.85, normal_lpdf(x | 0, 0.1), normal_lpdf(x | 3, 50));
})");
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    const auto method = seed % 2 == 0 ? infer::Method::nuts : infer::Method::metropolis;
    const results::ReportData found =
        commands::fit(model, {.seed = seed, .method = method}).report_data;
    // The true upper limit is 51.
    EXPECT_TRUE(found.record.verdict != results::Verdict::ok || found.summary[0].q97_5 > 30)
        << seed;
  }
}

TEST(Modes, NoChainStartsDeepInTheNeckOfALargeFunnel) {
  const engine::Model model = stan_program(Study(), R"(
parameters { real<lower=0> tau; real mu; vector[60] theta; }
model {
  tau ~ exponential(1);
  mu ~ normal(0, 3);
  theta ~ normal(mu, tau);
  for (i in 1:60) target += normal_lpdf(1.5 * sin(i * i) | theta[i], 1);
})");
  // The posterior median of tau is about 0.3, and its density is finite at 0.
  const results::Draws first =
      commands::fit(model, {.chains = 8, .warmup = 0, .draws = 1}).report_data.draws;
  for (const results::Chain& chain : first.chains) EXPECT_GT(chain.values[0], 1e-4);
}

TEST(Modes, AFlatPriorsEndlessPlateauIsNone) {
  const engine::Model model = stan_program(Study(), R"(
parameters { real<lower=0> mu; real<lower=0> phi; }
model {
  mu ~ lognormal(3, 1);
  target += neg_binomial_2_lpmf({1, 40, 3, 90, 0, 25, 7, 60, 2, 33} | mu, phi);
})");
  EXPECT_EQ(commands::fit(model, {.starts = {{3, 0}}}).report_data.record.verdict,
            results::Verdict::ok);
}

TEST(Modes, RoundingNoiseAtExtremeValuesIsNone) {
  // Where `size` is 1e20, the terms of the beta's density cancel to noise.
  const engine::Model model = stan_program(Study(), R"(
parameters { real<lower=0> size; vector<lower=0, upper=1>[4] risk; }
model {
  size ~ lognormal(3, 1);
  risk ~ beta(0.3 * size, 0.7 * size);
  target += binomial_lpmf({12, 25, 9, 20} | 60, risk);
})");
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const infer::Settings walk{.seed = seed, .method = infer::Method::metropolis};
    EXPECT_EQ(commands::fit(model, walk).report_data.record.verdict, results::Verdict::ok) << seed;
  }
}

TEST(Modes, FindingsNameParametersBeforeReportedNumbers) {
  const engine::Model model =
      Study().model(two_modes + "index k = 1..8\nreport curve[i in k] = exp(x * i)\n", {4});
  const results::Finding finding =
      finding_of(commands::fit(model, {.starts = {{2}}}).report_data.record, "other_mode");
  EXPECT_TRUE(mentions(finding.evidence, "intervals: `x` is"));
  EXPECT_FALSE(mentions(finding.advice, "curve"));
}

TEST(SamplingFindings, AParameterThatCannotVaryNeedsNoEffectiveSample) {
  const engine::Model model = stan_program(Study(), R"(
parameters { simplex[1] share; corr_matrix[3] omega; cholesky_factor_corr[2] root; }
model { omega ~ lkj_corr(2); root ~ lkj_corr_cholesky(2); })");
  EXPECT_EQ(codes_of(commands::fit(model, {.until_ess = 400}).report_data.record),
            std::vector<std::string>{});
}

}  // namespace
}  // namespace kermack::analysis
