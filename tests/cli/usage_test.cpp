// Help, usage errors, and the commands that write no run.
#include "cli/program.hpp"

namespace kermack::cli {
namespace {

TEST_F(Program, EveryCommandHasHelpWithAnExample) {
  const std::string overview = done("--help").out;
  for (const std::string command : {"check", "simulate", "gradient", "prior", "fit", "recover",
                                    "calibrate", "predict", "compare", "summary", "report"}) {
    EXPECT_TRUE(says(overview, "\n  " + command + " "));
    EXPECT_TRUE(says(done(command + " --help").out, "Example:\n  kermack " + command));
  }
  EXPECT_TRUE(done("--version").out.starts_with("kermack 0."));
}

TEST_F(Program, BadUsageExitsWith2AndSaysWhy) {
  write("typo.epi", "param beta ~ normal(2, 1)\nreport x = betta\n");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "give a command"},
      {"fitt sir.epi", "did you mean `fit`?"},
      {"fit sir.epi", "--out is required"},
      {"fit sir.epi --out run --chain 2", "did you mean `--chains`?"},
      {"fit sir.epi other.epi --out run", "unexpected argument `other.epi`"},
      {"fit sir.epi --out run --draws -5", "--draws must be a whole number"},
      {"fit sir.epi --out run --chains 0", "--chains must be a whole number from 1"},
      {"fit sir.epi --out run --target-accept 1.5", "between 0 and 1"},
      {"fit sir.epi --out run --rtol 0", "relative tolerance"},
      {"fit sir.epi --out run --atol nan", "--atol must be a number"},
      {"fit sir.epi --out run --solver euler", "`auto`, `rk45` or `bdf`"},
      {"fit sir.epi --out ''", "--out is empty"},
      {"check sir.epi --set N", "--set takes NAME=VALUE"},
      {"check sir.epi --set N=1 --set N=2", "twice"},
      {"check sir.epi --set M=1", "`M`"},
      {"check sir.epi --data school=absent.csv", "absent.csv"},
      {"check absent.epi", "absent.epi"},
      {"check typo.epi", "typo.epi:2:12"},
      {"gradient sir.epi --at school.csv", "not JSON"},
      {"simulate sir.epi --set gamma=0.5 --until yesterday", "a number or a date"},
      {"simulate sir.epi --out school.csv", "one of the model's own files"},
      {"simulate sir.epi --observations . --force", "one of the model's own files"},
      {"summary absent", "there is no run"}};
  for (const auto& [arguments, words] : cases) {
    const Reply reply = kermack(arguments);
    EXPECT_EQ(reply.status, 2) << arguments;
    EXPECT_TRUE(says(reply.error, words)) << arguments;
    EXPECT_EQ(reply.out, "") << arguments;
  }
  EXPECT_FALSE(exists("run"));
}

TEST_F(Program, OutputThatCannotBeWrittenExitsWith1) {
  if (!std::filesystem::exists("/dev/full")) GTEST_SKIP() << "there is no /dev/full";
  EXPECT_EQ(kermack("simulate sir.epi >/dev/full").status, 1);
}

TEST_F(Program, CheckSaysWhatItUnderstood) {
  const std::string text = done("check sir.epi --sensitivity adjoint --strict").out;
  for (const char* part : {"14 rows of school.csv", "column `date`", "R, which no observation",
                           "adjoint", "1978-02-04"}) {
    EXPECT_TRUE(says(text, part));
  }
  const results::Json json = done("check --set gamma=0.5 --solver bdf sir.epi --json").json();
  EXPECT_EQ(json["parameters"].items().size(), 2U);
  EXPECT_EQ(json["solve"]["states"].number(), 2);
  EXPECT_EQ(json["solve"]["solver"].text(), "BDF");
}

TEST_F(Program, GradientIsTheSameByEveryMethod) {
  const results::Json usual = done("gradient sir.epi --at point.json --repeat 1e2").json();
  EXPECT_GT(usual["seconds_per_gradient"].number(), 0);
  for (const std::string flags : {"--sensitivity adjoint", "--solver bdf --rtol 1e-9"}) {
    const results::Json other = done("gradient sir.epi --at point.json " + flags).json();
    EXPECT_NEAR(other["log_likelihood"].number(), usual["log_likelihood"].number(), 1e-3);
    EXPECT_NEAR(other["gradient"]["beta"].number(), usual["gradient"]["beta"].number(), 1e-2);
    EXPECT_EQ(other["seconds_per_gradient"].kind(), results::Json::Kind::null);
  }
}

TEST_F(Program, SimulateWritesATrajectoryAndTablesThatFit) {
  done("simulate sir.epi --at point.json --set beta=0 --every 0.5 --until 1978-01-23 --out t.csv");
  EXPECT_TRUE(
      read("t.csv").starts_with("time,S,I,R,infection,recovery\n0,762,1,0,0,0.54\n0.5,762,0.7633"));
  EXPECT_TRUE(says(read("t.csv"), "\n2,762,0.3395"));
  EXPECT_EQ(done("simulate sir.epi --json").json()["trajectory"]["I"].items().size(), 15U);

  const Reply reply = done("simulate sir.epi --at point.json --observations 'fake data' --seed 3");
  EXPECT_TRUE(says(reply.out, "--data 'school=fake data/school.csv'"));
  EXPECT_EQ(reply.error, "");
  const std::string table = read("fake data/school.csv");
  EXPECT_TRUE(table.starts_with("date,in_bed\n1978-01-22,"));
  EXPECT_NE(table, read("school.csv"));
  done("check sir.epi --data 'school=fake data/school.csv' --strict");
  EXPECT_EQ(kermack("simulate sir.epi --observations 'fake data'").status, 2);
  done("simulate sir.epi --at point.json --observations 'fake data' --seed 3 --force");
  EXPECT_EQ(read("fake data/school.csv"), table);
}

}  // namespace
}  // namespace kermack::cli
