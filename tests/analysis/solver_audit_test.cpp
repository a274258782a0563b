// The audit of a whole fit, on errors that a fixed absolute tolerance is made to cause.
#include "commands/study.hpp"

namespace kermack::analysis {
namespace {

results::Record fitted(const std::string& text, const std::vector<double>& values,
                       const engine::SolverChoices& solver) {
  const Study study;
  infer::Settings sampler;
  sampler.chains = 2;
  sampler.draws = 300;
  sampler.max_depth = 3;  // a density that solver error makes ragged would fill every tree
  return commands::fit(study.model(text, values, {.solver = solver}), sampler, {})
      .report_data.record;
}

/// The state sinks to about 1e-130 at t = 0.5 and is back at t = 1.
TEST(SolverAudit, SeesATroughThatAFloorHides) {
  const std::string dip = R"(
param growth ~ normal(600, 0.5)
compartment x = 1
derivative x = if(t < 0.5, -600, growth) * x * if(t < 1, 1, 0)
observe d.y ~ normal(log(abs(x) + 1e-9), 0.1)
)";
  EXPECT_FALSE(has_finding(fitted(dip, {0}, {.method = ode::Method::rk45}), "solver_error"));
  const results::Record floored =
      fitted(dip, {0}, {.rtol = 1e-6, .atol = 1e-20, .method = ode::Method::rk45});
  EXPECT_TRUE(mentions(finding_of(floored, "solver_error").advice, "without --atol"));
}

/// The loose solve misses the decay's end by a little. The term under the root is then negative for
/// half of the rates, though the data say nothing of the rate.
TEST(SolverAudit, SeesProposalsThatSolverErrorAloneRejected) {
  const std::string tail = R"(
param rate ~ uniform(1, 3)
compartment x = 1
flow x -> = rate * x
observe d.y ~ normal(1e-9 * sqrt(1e-7 + (exp(-rate * t) - x) * (rate - 2)), 1)
)";
  EXPECT_FALSE(has_finding(fitted(tail, {0}, {.rtol = 1e-9}), "solver_error"));
  const results::Finding found = finding_of(fitted(tail, {0}, {.rtol = 1e-2}), "solver_error");
  EXPECT_TRUE(mentions(found.evidence, "impossible at 0.01"));
  EXPECT_TRUE(mentions(found.advice, "--rtol"));
}

}  // namespace
}  // namespace kermack::analysis
