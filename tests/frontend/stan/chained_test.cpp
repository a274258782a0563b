// Solves in a loop, joined or not, against closed forms.
#include "frontend/stan/loaded.hpp"

namespace kermack::stan {
namespace {

/// Three rounds, each of which adds its two readings to the target.
std::string looped(const std::string& slope, const std::string& call) {
  return "functions { vector f(real t, vector y, real k) { return " + slope +
         "; } }"
         "parameters { vector[3] k; } model { vector[1] y = [1]'; for (i in 1:3) {"
         "array[2] vector[1] z = " +
         call + "; y = z[2]; target += z[1, 1] + y[1]; } }";
}

std::string solver_of(const std::string& text) {
  return density_of(loaded(text), {}).compilation().solver;
}

/// `round(y, k)` gives the two readings. The gradient is by central differences.
void expect_rounds(const std::string& text, bool joined,
                   const std::function<std::pair<double, double>(double, double)>& round) {
  SCOPED_TRACE(text);
  const std::vector point{0.3, 0.1, 0.2};
  const auto total_at = [&](std::size_t moved, double shift) {
    double total = 0;
    double y = 1;
    for (std::size_t i = 0; i < point.size(); ++i) {
      const auto [first, last] = round(y, point[i] + (i == moved ? shift : 0));
      total += first + (y = last);
    }
    return total;
  };
  std::vector wanted{total_at(0, 0)};
  for (std::size_t i = 0; i < point.size(); ++i) {
    wanted.push_back((total_at(i, 1e-5) - total_at(i, -1e-5)) / 2e-5);
  }
  expect_close(target_at(text, point), wanted);
  EXPECT_EQ(solver_of(text).find("3 calls in a row") != std::string::npos, joined);
}

std::pair<double, double> decayed(double y, double k) {
  return {y * std::exp(-k), y * std::exp(-2 * k)};
}

TEST(StanChains, SolvesThatContinueEachOtherAreJoinedOnAnyClock) {
  expect_rounds(looped("-k * y", "ode_rk45(f, y, 0, {1, 2}, k[i])"), true, decayed);
  expect_rounds(looped("-k * y", "ode_rk45(f, y, 2 * i, {2 * i + 1, 2 * i + 2}, k[i])"), true,
                decayed);
  expect_rounds(looped("-k * y", "ode_rk45(f, y, -9 * i, {1 - 9 * i, 2 - 9 * i}, k[i])"), true,
                decayed);
}

TEST(StanChains, AThresholdThatMovesBetweenCallsIsFollowed) {
  // The state falls at a rate of 1 to the threshold, or stays where it is.
  expect_rounds(looped("[y[1] > k ? -1 : 0]'", "ode_rk45(f, y, 0, {0.05, 2}, k[i])"), true,
                [](double y, double k) {
                  return y > k ? std::pair(std::max(y - 0.05, k), k) : std::pair(y, y);
                });
}

TEST(StanChains, OtherLoopsStayApart) {
  expect_rounds(looped("-k * y", "ode_bdf(f, y, 0, {1, 2}, k[i])"), false, decayed);
  expect_rounds(looped("-k * y", "ode_rk45(f, y + 1, 0, {1, 2}, k[i])"), false,
                [](double y, double k) { return decayed(y + 1, k); });
  expect_rounds(looped("-k * y", "ode_rk45(f, y, 0, {1, 2}, k[i] * y[1])"), false,
                [](double y, double k) { return decayed(y, k * y); });
  expect_rounds(
      looped("-k * t * y", "ode_rk45(f, y, 0, {1, 2}, k[i])"), false,
      [](double y, double k) { return std::pair(y * std::exp(-k / 2), y * std::exp(-2 * k)); });
}

TEST(StanChains, TheLimitOnStepsIsForEachCall) {
  const auto definition = loaded(looped("-k * y", "ode_rk45(f, y, 0, {1, 2}, k[i])"));
  // A call takes 30 to 40 steps.
  model::Density density = density_of(definition, {.max_steps = 70, .method = ode::Method::rk45});
  std::vector<double> gradient(3);
  EXPECT_NEAR(density.log_density(std::vector(3, 5.0), gradient), 1 / std::expm1(5), 1e-7);
}

TEST(StanChains, AFailureNamesTheCallAndItsOwnTime) {
  // y' = k y^2 from 1 has its pole at 1 / k.
  model::Density density =
      density_of(loaded(looped("k * y .* y", "ode_rk45(f, y, 0, {1, 2}, k[i])")), {});
  std::vector<double> gradient(3);
  EXPECT_EQ(density.log_density(std::vector{0.0, 0.8, 0.0}, gradient), -HUGE_VAL);
  EXPECT_NE(density.failures().first_cause.find("call 2 of the solve of line 1, at t = 1.25"),
            std::string::npos)
      << density.failures().first_cause;
}

}  // namespace
}  // namespace kermack::stan
