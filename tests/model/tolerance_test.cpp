// The tolerance for sampling follows the precision of the data.
#include "model/compile/tolerance.hpp"

#include "model/written.hpp"

namespace kermack::model {
namespace {

double tolerance_for(const std::string& law, const std::string& value) {
  return sampling_rtol(
      written("data d = \"d.csv\"\nparam k ~ lognormal(0, 1)\ncompartment X = 1\n"
              "flow -> X = k\nobserve d.y ~ " +
                  law + "\n",
              "t,y\n1," + value + "\n"));
}

TEST(SamplingTolerance, TightensAsCountsGrow) {
  EXPECT_EQ(tolerance_for("poisson(X)", "0"), 1e-5);
  EXPECT_EQ(tolerance_for("poisson(X)", "900000"), 1e-5);
  EXPECT_EQ(tolerance_for("poisson(X)", "9000000"), 1e-6);
  EXPECT_EQ(tolerance_for("poisson(X)", "9000000000"), 1e-7);
  EXPECT_EQ(tolerance_for("binomial(5000, k)", "4999"), 1e-6);
  EXPECT_EQ(tolerance_for("normal(X, k)", "3"), ode::Settings{}.rtol);
}

}  // namespace
}  // namespace kermack::model
