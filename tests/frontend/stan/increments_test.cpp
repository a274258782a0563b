// Differences of running totals, against closed forms far below the totals' own rounding.
#include "frontend/stan/loaded.hpp"

namespace kermack::stan {
namespace {

/// The second state is what has left the first, and the third is always 0.
const std::string draining =
    "functions { vector f(real t, vector y, real k) { return [-k * y[1], k * y[1], 0]'; } }"
    "parameters { real k; real share; }";

/// What leaves from t = 59 to 60 at a rate of 1 is 2e-20, of a total of a million.
void expect_last_increment(const std::string& solve, const std::string& difference) {
  SCOPED_TRACE(difference);
  model::Density density =
      density_of(loaded(draining + "model {" + solve + "target += log(" + difference + "); }"), {});
  std::vector<double> gradient(2);
  EXPECT_NEAR(density.log_density(std::vector{1.0, 0.5}, gradient),
              std::log(0.5e6 * std::expm1(1.0)) - 60, 1e-4);
  EXPECT_NEAR(gradient[0], std::exp(1.0) / std::expm1(1.0) - 60, 1e-3);
  EXPECT_NEAR(gradient[1], 2, 1e-9);
}

TEST(StanIncrements, KeepTheirDigitsHoweverTheyAreWritten) {
  const std::string solve = "array[3] vector[3] y = ode_rk45(f, [1e6, 0, 0]', 0, {1, 59, 60}, k);";
  for (const char* difference : {"share * (y[3, 2] - y[2, 2])", "share * y[3, 2] - share * y[2, 2]",
                                 "share * ((1e6 + y[3, 2]) - (y[2, 2] + 1e6))",
                                 "-share * (y[2, 2] - y[3, 2] + y[2, 3] - y[3, 3])",
                                 "share * (y[3, 2] / 4 - y[2, 2] / 4) * 4"}) {
    expect_last_increment(solve, difference);
  }
}

TEST(StanIncrements, AreFoundAcrossCallsInALoop) {
  expect_last_increment(
      "array[61] vector[3] y; y[1] = [1e6, 0, 0]';"
      "for (i in 1:60) y[i + 1] = ode_rk45(f, y[i], 0, {1}, k)[1];",
      "share * (y[61, 2] - y[60, 2])");
}

TEST(StanIncrements, LeaveOtherSumsAsTheyAre) {
  const double early = std::exp(-1.0);
  const double late = std::exp(-2.0);
  const std::vector<double> found =
      target_at(draining +
                    "model { array[2] vector[3] y = ode_rk45(f, [1, 0, 0]', 0, {1, 2}, k);"
                    "target += square(y[2, 1] - y[1, 2]) + log(y[2, 2] - y[1, 2]) +"
                    "y[1, 2] * (y[2, 2] - share * y[1, 2]); }",
                {1, 0.5});
  EXPECT_NEAR(found[0],
              std::pow(late - (1 - early), 2) + std::log(early - late) +
                  (1 - early) * (1 - late - 0.5 * (1 - early)),
              1e-8);
}

/// The infectious are themselves a difference of totals here, so no state's own error shows theirs.
TEST(StanIncrements, StayPositiveInGeneratedQuantities) {
  const model::Definition definition = loaded(
      "functions { vector f(real t, vector y, real k) {"
      "return [k * (1e4 - y[1]) * (y[1] - y[2]) / 1e4, 0.4 * (y[1] - y[2])]'; } }"
      "parameters { real k; } generated quantities { vector[74] cases; {"
      "array[75] vector[2] y = ode_rk45(f, [5, 0]', 0, linspaced_array(75, 1, 75), k);"
      "for (t in 1:74) cases[t] = y[t + 1, 1] - y[t, 1]; } }");
  std::vector<double> cases(74);
  ASSERT_FALSE(definition.program->make_runner({})->report(std::vector{1.2}, Random(1), cases));
  // With R0 = 3 a share of 0.0595 escapes, so the tail falls by 0.4 - 1.2 * 0.0595 a day.
  for (std::size_t t = 50; t < cases.size(); ++t)
    EXPECT_NEAR(std::log(cases[t - 1] / cases[t]), 0.3286, 2e-3) << t;
}

TEST(StanTolerances, AStatedAbsoluteToleranceDoesNotHideATrough) {
  const std::vector<double> found = target_at(
      "functions { vector f(real t, vector y, real k) { return k * (t - 100) * y; } }"
      "parameters { real k; } model { target += log(ode_rk45_tol(f, [1]', 0, {201}, 1e-10, 1e-10,"
      "100000, k)[1, 1]); }",
      {0.02});
  expect_close(found, {2.01, 100.5});
}

}  // namespace
}  // namespace kermack::stan
