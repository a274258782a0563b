// Log densities, gradients and draws, against RStan and closed forms.
#include <filesystem>

#include "frontend/stan/data.hpp"
#include "frontend/stan/loaded.hpp"
#include "table/text_file.hpp"

namespace kermack::stan {
namespace {

/// peer/expected.R made the expected values.
void expect_as_rstan(const std::string& name) {
  const std::string folder = KERMACK_ROOT "/tests/frontend/stan/peer/";
  const Data expected = parse_data(table::read_text(folder + name + ".expected.json"));
  const model::Definition definition = load(folder + name + ".stan", {folder + "data.json"});
  model::Density density = density_of(definition, exact_solves);
  const std::size_t dimension = density.dimension();
  ASSERT_EQ(dimension, expected.at("points").sizes[1]);
  const std::vector<double>& values = expected.at("log_density").numbers;
  std::vector<double> gradient(dimension);
  double offset = 0;
  for (std::size_t p = 0; p < values.size(); ++p) {
    const auto point = std::span(expected.at("points").numbers).subspan(p * dimension, dimension);
    const double value = density.log_density(point, gradient);
    if (p == 0) offset = value - values[0];
    EXPECT_NEAR(value - offset, values[p], 1e-6 * (1 + std::abs(values[p]))) << "point " << p;
    for (std::size_t i = 0; i < dimension; ++i) {
      const double wanted = expected.at("gradient").numbers[p * dimension + i];
      EXPECT_NEAR(gradient[i], wanted, 1e-5 * (1 + std::abs(wanted)))
          << "point " << p << ", coordinate " << i + 1;
    }
    const std::vector<double> declared = density.constrain(point);
    expect_close(density.constrain(density.unconstrain(declared)), declared);
  }
}

TEST(StanPeer, TheDistributionsAgreeWithRStan) {
  expect_as_rstan("densities");
}

TEST(StanPeer, TheLanguageAgreesWithRStan) {
  expect_as_rstan("language");
}

TEST(StanPeer, TheWorkloadsHaveTheExpectedLikelihoodsAndFewInputs) {
  const std::string shared = KERMACK_ROOT "/../shared/workloads/";
  if (!std::filesystem::exists(shared)) GTEST_SKIP() << "there is no ../shared";
  for (const auto& [name, inputs] : std::map<std::string, std::size_t>{
           {"school", 2}, {"cumberland", 2}, {"swiss", 8}, {"ages", 5}, {"waves", 53}}) {
    const std::string folder = shared + name;
    const model::Definition definition = load(folder + "/model.stan", {folder + "/data.json"});
    std::vector<double> point;
    for (const auto& value : read_initial_values(definition, folder + "/point.json"))
      point.push_back(value.value_or(NAN));
    const Data expected = parse_data(table::read_text(folder + "/expected_gradient.json"));
    EXPECT_NEAR(model::program_gradient(definition, {}, point).log_likelihood,
                expected.at("log_likelihood").numbers[0], 0.01)
        << name;
    EXPECT_EQ(density_of(definition, {}).compilation().solve_inputs, inputs) << name;
  }
}

const std::string decay = "functions { vector f(real t, vector y, real k) { return -k * y; } }";

TEST(StanSolves, EverySolverGivesTheClosedForm) {
  for (const std::string call :
       {"ode_rk45(f, [2]', 1, {2, 3}, k)", "ode_ckrk(f, [2]', 1, {3, 3}, k)",
        "ode_adams(f, [2]', 1, {2, 3}, k)",
        "ode_bdf_tol(f, [2]', 1, {2, 3}, 1e-12, 1e-12, 1000, k)",
        // NOLINTNEXTLINE(bugprone-suspicious-missing-comma): one program, on two lines
        "ode_adjoint_tol_ctl(f, [2]', 1, {2, 3}, 1e-9, [1e-12]', 1e-9, [1e-9]', 1e-9, 1e-9, 1000, "
        "150, 1, 1, 1, k)"}) {
    std::string text = decay + "parameters { real k; } model { target += ";
    expect_close(target_at(text.append(call).append("[2, 1]; }"), {0.4}),
                 {2 * std::exp(-0.8), -4 * std::exp(-0.8)});
  }
}

TEST(StanSolves, AStatedToleranceBindsALooserSetting) {
  const model::Definition definition = loaded(decay + R"(parameters { real k; }
      model { target += ode_rk45_tol(f, [1]', 0, {9}, 1e-12, 1e-14, 1000, k)[1, 1]; })");
  EXPECT_NEAR(model::program_gradient(definition, {.rtol = 1e-2}, std::vector{0.5}).log_likelihood,
              std::exp(-4.5), 1e-11);
}

TEST(StanSolves, TimesMayBeParameters) {
  const double y = std::exp(-0.5 * 1.5);
  expect_close(target_at(decay + R"(parameters { real k; real a; real b; }
      model { target += ode_rk45(f, [1]', a, {1.0, b}, k)[2, 1]; })",
                         {0.5, 0.5, 2}),
               {y, -1.5 * y, 0.5 * y, -0.5 * y});
}

TEST(StanSolves, JumpsInTimeAreExact) {
  expect_close(target_at(R"(functions { vector f(real t, vector y, vector rate, real end) {
        return [rate[min(to_int(floor(t)) + 1, 3)], t < end ? 2 : 0]'; } }
      parameters { vector[3] rate; real end; }
      model { target += ode_rk45(f, [0, 0]', 0, {2.5}, rate, end)[1]; })",
                         {1, 10, 100, 1.25}),
               {63.5, 1, 1, 0.5, 2});
}

TEST(StanSolves, ASolveInABranchThatIsNotTakenCannotFail) {
  expect_close(target_at(R"(functions { vector f(real t, vector y, real k) { return sqrt(k) * y; } }
      parameters { real k; }
      model { if (k > 0) target += ode_rk45(f, [1]', 0, {1}, k)[1, 1]; else target += 3 * k; })",
                         {-1}),
               {-3, 3});
}

TEST(StanSolves, GeneratedQuantitiesSolveAtEachDraw) {
  const model::Definition definition =
      loaded(decay + R"(parameters { real k; } generated quantities {
      real a = ode_rk45(f, [1]', 0, {2}, k)[1, 1]; real b = ode_rk45(f, [k]', 0, {k}, 1)[1, 1]; })");
  const auto runner = definition.program->make_runner(exact_solves);
  for (const double k : {0.3, 0.7}) {
    std::vector<double> numbers(2);
    EXPECT_FALSE(runner->report({&k, 1}, Random(1), numbers));
    expect_close(numbers, {std::exp(-2 * k), k * std::exp(-k)});
  }
}

TEST(StanSolves, ALongEulerLoopHasItsExactGradient) {
  model::Density density = density_of(loaded(R"(parameters { real k; }
      model { real y = 1; for (i in 1:20000) y -= 1e-4 * k * y; target += y; })"),
                                      {});
  std::vector<double> gradient(1);
  const double value = density.log_density(std::vector{0.5}, gradient);
  expect_close({value, gradient[0]}, {std::pow(1 - 5e-5, 20000), -2 * std::pow(1 - 5e-5, 19999)});
}

TEST(StanTransforms, ACorrelationMatrixHasTheJacobianOfItsFactor) {
  model::Density whole =
      density_of(loaded("parameters { corr_matrix[3] r; } model { r ~ lkj_corr(2); }"), {});
  model::Density factor = density_of(
      loaded("parameters { cholesky_factor_corr[3] r; } model { r ~ lkj_corr_cholesky(2); }"), {});
  const std::vector<double> free{0.3, -0.8, 0.5};
  std::vector<double> gradient(3);
  EXPECT_NEAR(whole.log_density(free, gradient), factor.log_density(free, gradient), 1e-10);
  expect_close(whole.unconstrain(whole.constrain(free)), free);
}

TEST(StanTransforms, ASumToZeroVectorKeepsLengths) {
  model::Density density = density_of(loaded("parameters { sum_to_zero_vector[3] x; }"), {});
  const std::vector<double> x = density.constrain(std::vector{3.0, 4.0});
  expect_close({x[0] + x[1] + x[2], std::hypot(x[0], x[1], x[2])}, {0, 5});
  expect_close(density.unconstrain(x), {3, 4});
}

/// Of 4,000 draws, the share at or below a point is within 4 standard errors of the CDF there.
TEST(StanDraws, FollowTheirDistributionFunctions) {
  const std::vector<std::array<std::string, 3>> cases{{"normal", "1, 2", "2"},
                                                      {"lognormal", "0, 2", "2"},
                                                      {"gamma", "2, 3", "1"},
                                                      {"chi_square", "3", "2"},
                                                      {"inv_chi_square", "3", "1"},
                                                      {"scaled_inv_chi_square", "3, 2", "3"},
                                                      {"rayleigh", "2", "2"},
                                                      {"beta_proportion", "0.3, 4", "0.4"},
                                                      {"logistic", "1, 2", "2"},
                                                      {"double_exponential", "1, 2", "0"},
                                                      {"gumbel", "1, 2", "2"},
                                                      {"exp_mod_normal", "1, 2, 0.5", "2"},
                                                      {"pareto", "2, 3", "3"},
                                                      {"pareto_type_2", "1, 2, 3", "2"},
                                                      {"frechet", "2, 3", "4"},
                                                      {"loglogistic", "2, 3", "3"},
                                                      {"bernoulli_logit", "1", "0"},
                                                      {"binomial_logit", "9, 1", "6"},
                                                      {"poisson_log", "1", "2"},
                                                      {"neg_binomial", "2, 0.5", "2"},
                                                      {"neg_binomial_2", "4, 0.5", "2"},
                                                      {"neg_binomial_2_log", "1, 2", "2"},
                                                      {"beta_binomial", "9, 2, 3", "2"}};
  for (const auto& [name, arguments, x] : cases) {
    std::ostringstream text;
    text << "generated quantities { real p = " << name << "_cdf(" << x << " | " << arguments
         << "); real share = 0; for (i in 1:4000) share += (" << name << "_rng(" << arguments
         << ") <= " << x << ") / 4000.0; }";
    auto found = reported(loaded(text.str()));
    EXPECT_NEAR(found["share"], found["p"], 4 * std::sqrt(found["p"] * (1 - found["p"]) / 4000))
        << name;
  }
}

/// The margins are at least 4 standard errors.
TEST(StanDraws, OfVectorsHaveTheirMoments) {
  auto found = reported(loaded(R"(generated quantities { vector[6] m = zeros_vector(6);
      for (i in 1:4000) m += [prod(multi_normal_rng([0, 0]', [[1, 0.6], [0.6, 1]])), dirichlet_rng([1, 3]')[1],
          multinomial_rng([0.2, 0.8]', 5)[1], categorical_rng([0.2, 0.3, 0.5]'), lkj_corr_rng(3, 2)[3, 2]^2,
          skew_normal_rng(0, 1, 1)]' / 4000; })"));
  EXPECT_NEAR(found["m[1]"], 0.6, 0.08);
  EXPECT_NEAR(found["m[2]"], 0.25, 0.013);
  EXPECT_NEAR(found["m[3]"], 1, 0.06);
  EXPECT_NEAR(found["m[4]"], 2.3, 0.05);
  EXPECT_NEAR(found["m[5]"], 1.0 / 6, 0.013);
  EXPECT_NEAR(found["m[6]"], 1 / std::sqrt(M_PI), 0.055);
}

}  // namespace
}  // namespace kermack::stan
