// The commands, on a Stan program with a known posterior.
#include "cli/program.hpp"

namespace kermack::cli {
namespace {

class StanProgram : public Program {
 protected:
  /// The posterior of `rate` is gamma(2 + 24, 1 + 6).
  StanProgram() {
    write("prior.stan", "rate ~ gamma(2, 1);\n");
    write("m.stan", R"(data { int n; array[n] int y; }
parameters { real<lower=0> rate; }
transformed parameters { real fixed = 1; }
model {
#include prior.stan
  y ~ poisson(rate);
}
generated quantities {
  array[n] int y_rep = poisson_rng(rep_vector(rate, n));
  vector[n] log_lik;
  for (i in 1:n) log_lik[i] = poisson_lpmf(y[i] | rate);
}
)");
    write("d.json", R"({"n": 6, "y": [3, 5, 4, 2, 6, 4]})");
  }
};

TEST_F(StanProgram, IsFittedReopenedAndCompared) {
  done("fit m.stan --data d.json --out a --threads 1 --strict");
  const std::string summary = read("a/summary.csv");
  // The Monte Carlo error of the mean is about 0.02.
  EXPECT_NEAR(std::stod(summary.substr(summary.find("\nrate,") + 6)), 26.0 / 7, 0.1);
  EXPECT_TRUE(says(read("a/chain-1.csv"), "energy__,rate,fixed,y_rep.1,"));
  EXPECT_TRUE(says(read("a/predictive.csv"), "y,all,6"));
  done("fit m.stan --data d.json --out b --threads 2");
  EXPECT_EQ(read("b/summary.csv"), summary);
  done("fit m.stan --data d.json --out c --set 'y=[3,5,4,2,6,9]' --init 0");

  const std::string page = read("a/report.html");
  EXPECT_EQ(shell("rm m.stan prior.stan d.json").status, 0);
  done("report a");
  EXPECT_EQ(read("a/report.html"), page);
  EXPECT_TRUE(says(done("compare a b").out, "too little to choose"));
  EXPECT_TRUE(says(kermack("compare a c").error, "different observations"));
  EXPECT_TRUE(says(kermack("predict a").error, "does not apply to a Stan program"));
}

TEST_F(StanProgram, NamesTheRejectionAtWhichTheSamplerDiverges) {
  write("wall.stan", "parameters { real s; } model { s ~ normal(0, 1);\n0 ~ poisson(s); }");
  kermack("fit wall.stan --out wall --threads 1");
  EXPECT_TRUE(says(read("wall/run.json"), "line 2: in `poisson_lpmf`, the mean is -"));

  // A funnel has divergences too, and a bound, but no statement rejects anything.
  write("funnel.stan", R"(parameters { real<lower=0> s; vector[8] x; }
      model { s ~ lognormal(0, 2); x ~ normal(0, s); })");
  kermack("fit funnel.stan --out funnel --threads 1");
  EXPECT_TRUE(says(read("funnel/run.json"), "\"divergences\""));
  EXPECT_FALSE(says(read("funnel/run.json"), "rejected_nearby"));
}

TEST_F(StanProgram, SaysWhyACommandOrAStartCannotBe) {
  EXPECT_TRUE(says(done("check m.stan --data d.json").out, "`y` against `y_rep`"));
  for (const std::string command :
       {"simulate", "prior --out r", "recover --out r", "calibrate --out r"}) {
    const Reply reply = kermack(command + " m.stan --data d.json");
    EXPECT_EQ(reply.status, 2);
    EXPECT_TRUE(says(reply.error, "does not apply to a Stan program"));
  }
  write("init.json", R"({"rate": -1})");
  EXPECT_TRUE(
      says(kermack("fit m.stan --data d.json --out r --init init.json").error, "`rate` is -1"));
}

}  // namespace
}  // namespace kermack::cli
