// How the commands that keep no run show the findings on a model's range.
#include "cli/program.hpp"

namespace kermack::cli {
namespace {

using RangeOutput = Program;

TEST_F(RangeOutput, AWarningGoesToStandardErrorWithItsLineAndIntoTheJson) {
  write("pulse.epi", "compartment S = 1000, V\nflow S -> V = if(t == 30, 400, 0)\n");
  for (const std::string command : {"check pulse.epi", "simulate pulse.epi --until 60"}) {
    const Reply reply = done(command + " --json");
    EXPECT_TRUE(says(reply.error, "pulse.epi:2:18: warning: A condition in the flow `S_to_V`"));
    EXPECT_EQ(reply.json()["warnings"].items().at(0)["code"].text(), "instant_condition");
  }
  EXPECT_TRUE(says(done("check pulse.epi").out, "Verdict: warning"));
}

TEST_F(RangeOutput, ANoteLeavesTheVerdictAndStandardErrorAlone) {
  const Reply checked = done("check sir.epi");
  EXPECT_TRUE(says(checked.out, "note: small_outbreak"));
  EXPECT_TRUE(says(checked.out, "Verdict: ok"));
  EXPECT_EQ(checked.error, "");
  EXPECT_EQ(done("check sir.epi --json").json()["notes"].items().at(0)["code"].text(),
            "small_outbreak");
  EXPECT_TRUE(says(done("simulate sir.epi --out path.csv").out, "note: small_outbreak"));
  EXPECT_EQ(done("simulate sir.epi").out, read("path.csv"));
}

}  // namespace
}  // namespace kermack::cli
