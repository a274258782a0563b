// `optimize`, `--method` and `init`, as a user runs them.
#include "cli/program.hpp"

namespace kermack::cli {
namespace {

TEST_F(Program, OptimizePrintsAnEstimateThatOtherCommandsRead) {
  const results::Json json = done("optimize sir.epi --out run --profile --json --strict").json();
  EXPECT_EQ(json["estimate"].keys(), (std::vector<std::string>{"beta", "gamma", "phi_inv"}));
  const results::Json slopes = done("gradient sir.epi --at run/estimate.json").json()["gradient"];
  for (const results::Json& slope : slopes.items()) EXPECT_NEAR(slope.number(), 0, 0.01);
  const std::string page = read("run/report.html");
  EXPECT_TRUE(says(page, "The fitted curve against the data"));
  EXPECT_TRUE(says(page, "Profiles"));
  done("report run");
  EXPECT_TRUE(read("run/report.html") == page);
  EXPECT_TRUE(says(done("summary run").out, "profile"));
  EXPECT_TRUE(says(kermack("predict run").error, "no posterior draws"));
}

TEST_F(Program, EveryMethodTakesAStanProgram) {
  write("m.stan", R"(data { array[3] int y; real shape; }
parameters { real<lower=0> rate; }
model { rate ~ gamma(shape, 2); y ~ poisson(rate); }
generated quantities { real twice = 2 * rate; int again = poisson_rng(rate); })");
  write("d.json", R"({"y": [20, 25, 30], "shape": 5})");
  const std::string model = " m.stan --data d.json --force --json --out run";
  EXPECT_NEAR(done("optimize --mle" + model).json()["estimate"]["rate"].number(), 25, 1e-3);
  EXPECT_TRUE(says(read("run/estimates.csv"), "twice"));
  EXPECT_FALSE(says(read("run/estimates.csv"), "again"));
  EXPECT_NEAR(done("optimize" + model).json()["estimate"]["rate"].number(), 79.0 / 5, 1e-3);
  for (const char* method : {"metropolis --until-ess 2000", "pathfinder", "advi"}) {
    const results::Json json = done("fit --method " + (method + model)).json();
    EXPECT_NEAR(json["summary"].items()[0]["mean"].number(), 16, 0.16) << method;
  }
}

TEST_F(Program, AnApproximateRunIsOrdinaryButMarkedAndShowsNoRhat) {
  const Reply fitted = done("fit sir.epi --out run --method laplace");
  EXPECT_TRUE(says(fitted.out, "Pareto k"));
  EXPECT_FALSE(says(fitted.out, "rhat"));
  EXPECT_TRUE(says(read("run/run.json"), R"("approximate": true)"));
  EXPECT_TRUE(says(read("run/chain-4.csv"), "kermack_method = laplace"));
  const std::string page = read("run/report.html");
  EXPECT_FALSE(says(page, "R-hat"));
  done("report run");
  EXPECT_TRUE(read("run/report.html") == page);
  EXPECT_TRUE(says(done("predict run --draws 100").out, "approximate"));
  done("fit sir.epi --out walk --method metropolis --draws 200");
  EXPECT_TRUE(says(done("compare run walk").out, "leave-one-out"));
}

TEST_F(Program, InitWritesAModelThatFitsAndReplacesNothing) {
  done("init flu");
  done("fit flu/model.epi --out run --strict");
  EXPECT_TRUE(says(done("predict run --draws 100").out, "distancing"));
  write("flu/model.epi", "mine");
  EXPECT_TRUE(says(kermack("init flu").error, "--force"));
  EXPECT_EQ(read("flu/model.epi"), "mine");
}

}  // namespace
}  // namespace kermack::cli
