// Rejections, dropped constants, loops and Jacobian terms, against closed forms.
#include <numbers>

#include "frontend/stan/loaded.hpp"

namespace kermack::stan {
namespace {

/// The compiled log density of a program whose one parameter is at `free`.
double density_at(const model::Definition& definition, double free,
                  model::Aim aim = model::Aim::sampling) {
  std::vector<double> gradient(1);
  return density_of(definition, exact_solves, aim).log_density({&free, 1}, gradient);
}

/// The program has the parameter `s`. It must accept 0.5, and reject -2 with this complaint.
void expect_rejected_below_zero(const std::string& text, const std::string& complaint) {
  SCOPED_TRACE(text);
  const model::Definition definition = loaded(text);
  EXPECT_TRUE(std::isfinite(density_at(definition, 0.5)));
  EXPECT_EQ(density_at(definition, -2), -HUGE_VAL);
  expect_error([&] { model::program_gradient(definition, exact_solves, std::vector{-2.0}); },
               {complaint});
}

TEST(StanRejections, HoldWhateverBecomesOfTheResult) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"model { real unused = normal_lpdf(1 | 0, s); }", "the scale is -2"},
      {"transformed parameters { real p = gamma_cdf(1 | 2, s); }", "the rate is -2"},
      {"model { target += log_mix(0.3, 0, poisson_lpmf(0 | s)); }", "the mean is -2"},
      {"model { target += log_sum_exp(0, exponential_lpdf(s | 1)); }", "the value is -2"},
      {"model { target += 0 * binomial_lpmf(1 | 4, s); }", "the probability is -2"},
      {"model { target += fmax(0, log1m(-s)); }", "`log1m`, the argument is 2"},
      {"model { rep_array(0, 2) ~ neg_binomial_2([1, fmax(s, 0)], 3); }",
       "the mean is 0 in element [2]"},
      {"model { rep_vector(0, 0) ~ normal(0, s); }", "the scale is -2"},
      {"model { 2 ~ lognormal(0, 1) T[s, ]; }", "`lognormal_lccdf`, the value is -2"},
      {"model { real unused = dirichlet_lpdf([0.5, 0.5]' | [s, 1]'); }", "concentration is -2"},
      {"model { matrix[1, 1] unused = inverse_spd([[s]]); }", "not positive definite"},
      {"model { target += 0 * log(s) - s; }", "nan to the target"},
      {"model { target += dot_product([0, 1], log([s, 2])); }", "nan to the target"}};
  for (const auto& [blocks, complaint] : cases) {
    expect_rejected_below_zero("parameters { real s; }" + blocks, complaint);
  }
}

TEST(StanRejections, HoldOnlyInTheBranchThatIsTaken) {
  for (const std::string statement :
       {"if (s > 0) target += normal_lpdf(1 | 0, s);", "target += s > 0 ? log1m(-s) : 0;",
        "target += s > 0 && gamma_lpdf(s | 2, 1) < 0;", "if (s < 9) target += guarded(s);",
        "if (s < 9) target += stopped(s);"}) {
    const model::Definition definition = loaded(R"(functions {
        real guarded(real s) { if (s < 0) return 0; return exponential_lpdf(s | 1); }
        real stopped(real s) { if (s < 1) return 0; return {1.0}[2]; } }
      parameters { real s; } model {)" + statement +
                                                "}");
    EXPECT_EQ(density_at(definition, -2), 0) << statement;
  }
}

TEST(StanRejections, HoldInRightHandSides) {
  for (const std::string use : {"target += y;", ""}) {
    expect_rejected_below_zero(R"(functions { vector f(real t, vector y, real s) {
        real unused = log1m(y[1]); return [-s]'; } }
      parameters { real s; } model { real y = ode_rk45(f, [0]', 0, {1}, s)[1, 1];)" +
                                   use + "}",
                               "the solve of line");
  }
}

TEST(StanRejections, HoldForLimitsWithoutTheJacobian) {
  for (const std::string limits : {"lower=0, upper=s", "multiplier=s"}) {
    model::Density density =
        density_of(loaded("parameters { real s; real<" + limits + "> x; }"), {}, model::Aim::mode);
    std::vector<double> gradient(2);
    EXPECT_EQ(density.log_density(std::vector{1.0, 0.0}, gradient), 0);
    EXPECT_EQ(density.log_density(std::vector{-1.0, 0.0}, gradient), -HUGE_VAL);
  }
}

TEST(StanRejections, StopTransformedDataAndGeneratedQuantities) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"poisson_rng(0)", "the mean is 0"},
      {"poisson_rng(2e9)", "below 2^30"},
      {"neg_binomial_2_rng(0, 3)", "the mean is 0"},
      {"bernoulli_logit_rng(positive_infinity())", "must be finite"},
      {"uniform_rng(2, 1)", "must be below the upper end"},
      {"multi_normal_cholesky_rng([0, 0]', [[1, 1], [0, 1]])[1]", "not lower triangular"},
      {"binomial_lpmf(5 | 4, 0.5)", "at most the number of trials"},
      {"beta_lcdf(1.5 | 2, 2)", "the value is 1.5"},
      {"inv_Phi(2)", "from 0 to 1"}};
  for (const auto& each : cases) {
    for (const std::string block : {"transformed data", "generated quantities"}) {
      expect_error([&] { reported(loaded(block + "{ real x = " + each.first + "; }")); },
                   {each.second});
    }
  }
}

TEST(StanRejections, DoNotKeepAStoredRunFromOpening) {
  const std::string text = R"(transformed data { real weight = exp(gamma_lpdf(0 | 2, 1)); }
      parameters { real<lower=0> phi; } model { 0 ~ neg_binomial_2(weight, phi); })";
  expect_error([&] { loaded(text); }, {"`gamma_lpdf`"});
  EXPECT_EQ(loaded(text, {.for_stored_run = true}).parameters.size(), 1);
}

TEST(StanEdges, AnImpossibleValueHasAWeightOfZeroAndAGradient) {
  for (const std::string weight :
       {"exp(lognormal_lpdf(0 | s, s))", "exp(inv_gamma_lpdf(0 | s, s))", "gamma_cdf(0 | s, s)",
        "exp(weibull_lpdf(0 | s, s))", "exp(weibull_lpdf(-1 | s, s))", "loglogistic_cdf(0 | s, s)",
        "exp(pareto_lpdf(0 | s, s))", "exp(poisson_lpmf(1 | s * fmax(0, 1 - s)))"}) {
    SCOPED_TRACE(weight);
    expect_close(target_at("parameters { real s; } model { target += s + " + weight + "; }", {2}),
                 {2, 1});
  }
}

TEST(StanEdges, ADensityOfTimeDrivesASolveFromZero) {
  const double z = std::log(2.0) - 0.5;
  expect_close(target_at(R"(functions { vector f(real t, vector y, real mu) {
        return [exp(lognormal_lpdf(t | mu, 1)) - 0 * y[1]]'; } }
      parameters { real mu; } model { target += ode_rk45(f, [1]', 0, {2}, mu)[1, 1]; })",
                         {0.5}),
               {1 + std::erfc(-z / std::numbers::sqrt2) / 2,
                -std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi)});
}

TEST(StanConstants, AreKeptWhereTheyOnlyShiftTheTarget) {
  const double normalised = -0.125 - std::log(2.0) - std::log(2 * std::numbers::pi) / 2;
  for (const std::string statement : {"s ~ normal(0, 2);", "target += normal_lupdf(s | 0, 2) - 0;",
                                      "s ~ own(2);", "target += own_lupdf(s | 2);"}) {
    SCOPED_TRACE(statement);
    expect_close(target_at("functions { real own_lpdf(real y, real sd) { return normal_lupdf(y | "
                           "0, sd); } } parameters { real s; } model {" +
                               statement + "}",
                           {1}),
                 {normalised, -0.25});
  }
}

TEST(StanJacobian, CountsInSamplingButNotAtTheMode) {
  const model::Definition definition = loaded(R"(functions {
      real positive_jacobian(real u) { jacobian += u; return exp(u); } }
    parameters { real u; } transformed parameters { real x = positive_jacobian(u); jacobian += 2; }
    model { target += -x; })");
  EXPECT_NEAR(density_at(definition, 1), 3 - std::numbers::e, 1e-12);
  EXPECT_NEAR(density_at(definition, 1, model::Aim::walking), 3 - std::numbers::e, 1e-12);
  EXPECT_NEAR(density_at(definition, 1, model::Aim::mode), -std::numbers::e, 1e-12);
  EXPECT_NEAR(model::program_gradient(definition, {}, std::vector{1.0}).gradient[0],
              -std::numbers::e, 1e-12);
}

TEST(StanLoops, ReadTheirBoundsAndItemsBeforeEveryRound) {
  auto found = reported(loaded(R"(generated quantities {
      int last = 1; for (i in 1:last) if (i < 6) last += 1;
      array[3] int v = {1, 1, 1}; int place = 1;
      for (x in v) { place += 1; if (place <= 3) v[place] = 2 * x; }
      real rounds = 0; for (k in 1:4000) for (i in 1:(2 * bernoulli_rng(0.5))) rounds += 1; })"));
  EXPECT_EQ(found["last"], 6);
  EXPECT_EQ(found["v[3]"], 4);
  // The first round is run half of the time and the second a quarter. The margin is 4 standard
  // errors.
  EXPECT_NEAR(found["rounds"] / 4000, 0.75, 0.053);
}

TEST(StanDifferences, AreNamedInWarnings) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"if (s > 1) fatal_error(\"large\");", "`fatal_error`"},
      {"target += uniform_lcdf(s | 0, 1);", "`uniform`"},
      {"matrix[1, 2] m = [[s, 1]]; for (x in m) target += x;", "along its rows"},
      {"real<lower=0> x = s;", "local variable `x`"}};
  for (const auto& [statement, cause] : cases) {
    const model::Definition definition = loaded("parameters { real s; } model {" + statement + "}");
    ASSERT_EQ(definition.warnings.size(), 1) << statement;
    EXPECT_NE(definition.warnings[0].cause.find(cause), std::string::npos) << statement;
  }
  EXPECT_TRUE(loaded(R"(parameters { real s; } model { matrix[1, 2] m = [[s, 1]];
      for (x in m[1]) target += x + uniform_lcdf(0.5 | s, 1); })")
                  .warnings.empty());
}

}  // namespace
}  // namespace kermack::stan
