// The commands that write and reopen runs.
#include "cli/program.hpp"

namespace kermack::cli {
namespace {

TEST_F(Program, FitWritesTheRunFolderAndSummaryRepeatsIt) {
  const Reply fitted = done("fit sir.epi --out run --strict");
  EXPECT_EQ(fitted.error, "");
  for (const char* name : {"summary.csv", "chain-4.csv", "warmup-1.csv", "run.json", "report.html",
                           "predictive.csv", "inputs/sir.epi", "inputs/school.csv"}) {
    EXPECT_TRUE(exists(std::string("run/") + name)) << name;
  }
  EXPECT_EQ(done("summary run").out + "Report: run/report.html\n", fitted.out);
  const results::Json json = done("summary run --json").json();
  EXPECT_EQ(json["verdict"].text(), "ok");
  // Grinsztajn et al. (2021) give 1.73, 0.54 and 3.2.
  EXPECT_NEAR(json["summary"].items()[0]["mean"].number(), 1.73, 0.015);
  EXPECT_NEAR(json["summary"].items()[1]["mean"].number(), 0.54, 0.01);
  EXPECT_NEAR(json["summary"].items()[3]["mean"].number(), 3.2, 0.06);
}

TEST_F(Program, FlagsReachTheSamplerAndTheThreadsChangeNothing) {
  const std::string fit =
      "fit sir.epi --chains 3 --warmup 70 --draws 120 --seed 9 --max-depth 6 --target-accept 0.9 "
      "--metric diagonal --set N=800 --json ";
  const results::Json json = done(fit + "--threads 1 --out one").json();
  done(fit + "--threads 3 --out three");
  EXPECT_EQ(read("one/summary.csv"), read("three/summary.csv"));
  EXPECT_EQ(read("one/warmup-3.csv"), read("three/warmup-3.csv"));
  EXPECT_EQ(json["settings"]["set"]["N"].text(), "800");
  EXPECT_EQ(json["seed"].number(), 9);
  EXPECT_FALSE(exists("one/chain-4.csv"));
  for (const char* line :
       {"num_samples = 120", "num_warmup = 70", "max_depth = 6", "delta = 0.9", "diag_e"}) {
    EXPECT_TRUE(says(read("one/chain-3.csv").substr(0, 2000), line));
  }
}

TEST_F(Program, StrictFollowsTheVerdictAndForceGuardsARun) {
  const Reply poor = kermack("fit sir.epi --out run --draws 15 --strict");
  EXPECT_EQ(poor.status, 3);
  EXPECT_TRUE(says(poor.out, "unreliable: low_ess"));
  EXPECT_EQ(kermack("summary run").status, 0);
  EXPECT_EQ(kermack("summary run --strict").status, 3);

  const std::string summary = read("run/summary.csv");
  write("run/notes.txt", "mine");
  EXPECT_TRUE(says(kermack("fit sir.epi --out run").error, "--force"));
  EXPECT_EQ(kermack("fit sir.epi --out run --force --max-steps 1").status, 2);
  EXPECT_EQ(kermack("predict run --out run --force").status, 2);
  EXPECT_EQ(read("run/summary.csv"), summary);
  done("prior sir.epi --out run --force --draws 50");
  EXPECT_NE(read("run/summary.csv"), summary);
  EXPECT_EQ(read("run/notes.txt"), "mine");
}

TEST_F(Program, EveryReportIsRebuiltToTheByteFromAMovedRun) {
  done("fit sir.epi --out runs/fit --draws 200");
  done("prior sir.epi --out runs/prior --draws 200 --until 20");
  done("recover sir.epi --out runs/recover --draws 200");
  done("calibrate sir.epi --out runs/calibrate --replicates 4 --chains 1");
  const std::string forecast = " --until 1978-02-20 --set 'beta=beta/2' --from 1978-01-25";
  EXPECT_TRUE(says(done("predict runs/fit --independent" + forecast).out, "averted"));
  done("predict runs/recover --out runs/predict" + forecast);
  done("compare runs/fit");
  done("compare runs/fit runs/fit --out runs/compare --future --from 1978-02-03");
  EXPECT_TRUE(says(kermack("compare runs/fit runs/recover").error, "different observations"));
  shell("rm sir.epi school.csv && cp -R runs moved && find moved -name report.html -exec rm {} +");

  for (const std::string name : {"fit", "prior", "recover", "calibrate", "predict", "compare"}) {
    done("report --svg --threads 1 moved/" + name);
    const std::string page = name + "/report.html";
    EXPECT_TRUE(read("moved/" + page) == read("runs/" + page)) << name;
    EXPECT_EQ(shell("ls moved/" + name + "/plots/*.svg").status, 0) << name;
    EXPECT_EQ(done("summary --json moved/" + name).json()["command"].text(), name);
  }
  for (const std::string page : {"fit/predict/report.html", "fit/compare/report.html"}) {
    EXPECT_TRUE(read("moved/" + page) == read("runs/" + page)) << page;
  }
}

TEST_F(Program, ATerminalShowsProgress) {
  if (shell("script --version | grep util-linux").status != 0)
    GTEST_SKIP() << "there is no `script`";
  const Reply reply = shell(
      R"(export kermack; script -qec '"$kermack" fit sir.epi --out run' /dev/null </dev/null)");
  EXPECT_EQ(reply.status, 0);
  EXPECT_TRUE(says(reply.out, "\rsampling [####################] 100%"));
}

TEST_F(Program, RReadsARunAndAgrees) {
  if (shell("Rscript -e 'library(posterior); library(loo)'").status != 0) {
    GTEST_SKIP() << "Rscript with the packages posterior and loo is not installed";
  }
  done("fit sir.epi --out wide");
  done("fit sir.epi --out narrow --set phi_inv=0.001");
  done("compare wide narrow --log-lik --out scores");
  const Reply reply =
      shell("Rscript " + shell_word(KERMACK_ROOT "/tests/cli/agree.R") + " scores wide narrow");
  EXPECT_EQ(reply.status, 0) << reply.error;
  EXPECT_TRUE(says(reply.out, "agree"));
}

}  // namespace
}  // namespace kermack::cli
