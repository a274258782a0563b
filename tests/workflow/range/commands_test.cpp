// Each command passes on what the checks of a model's range find.
#include "workflow/check.hpp"
#include "workflow/forecast/predict.hpp"
#include "workflow/optimum/optimize.hpp"
#include "workflow/prior_check.hpp"
#include "workflow/range/checked.hpp"
#include "workflow/reopen.hpp"

namespace kermack::workflow {
namespace {

using RangeInCommands = RangeStudy;

/// The data pin `rate` to 40, so `stock` is empty at `size` / 40. The likelihood does not read it.
std::string stock_of(double size) {
  return fmt::format(R"(param rate ~ normal(40, 2)
compartment stock = {}
flow use: stock -> = rate
observe d.y ~ normal(rate, 0.001)
)",
                     size);
}

TEST_F(RangeInCommands, EveryOneThatSolvesFindsANegativeCompartment) {
  const Model emptied = model(stock_of(100), {40, 40, 40, 40, 40});
  const Checked checked = check(emptied);
  EXPECT_EQ(checked.verdict, run::Verdict::warning);
  EXPECT_TRUE(holds_all(text_of(checked.remarks.at(0).finding), {"t = 2.5,", "prior medians"}));
  const auto negative_in = [](const Analysis& analysis) {
    EXPECT_NE(analysis.exhibits.record.verdict, run::Verdict::ok);
    return text_of(finding_of(analysis.exhibits.record, "negative_compartment"));
  };
  EXPECT_TRUE(holds_all(negative_in(fit(emptied, {})), {"t = 2.5,", "100% of 400 draws"}));
  EXPECT_TRUE(mentions(negative_in(fit(emptied, {.method = infer::Method::laplace})), "t = 2.5,"));
  EXPECT_TRUE(mentions(negative_in(recover(emptied, std::nullopt, {})), "`stock`"));
  EXPECT_TRUE(holds_all(negative_in(optimize(emptied, {})), {"t = 2.5,", "at the estimate"}));
  EXPECT_TRUE(mentions(negative_in(check_prior(emptied, {})), "400 prior draws"));
}

TEST_F(RangeInCommands, AForecastIsCheckedPastTheDataAndInEachScenario) {
  const Model sound = model(table("x", 0, 14, 7, [](int t) { return t; }) + stock_of(1000) +
                                "report level = interpolate(x.y)\n"
                                "scenario double: rate = 2 * rate\nscenario half: rate = rate / 2",
                            {40, 40, 40, 40, 40});
  const Analysis fitted = fit(sound, {});
  EXPECT_EQ(fitted.exhibits.record.verdict, run::Verdict::ok);
  const StoredFit stored(keep("run", sound, fitted));
  const auto found = [&](const PredictionSettings& settings) {
    std::string text;
    for (const run::Finding& each : predict(stored, settings).exhibits.record.findings) {
      text += text_of(each);
    }
    return text;
  };
  EXPECT_EQ(found({.until = "12"}), "");
  EXPECT_TRUE(holds_all(found({.until = "14"}), {"Under `double`: `stock`", "t = 12.5,"}));
  EXPECT_TRUE(holds_all(found({.until = "30"}), {"Under `baseline` and `double`: `stock`",
                                                 "t = 25,", "input_runs_out: `x.y` runs out"}));
  EXPECT_EQ(found({.until = "20", .scenarios = {"half"}, .changes = {{"level", "1"}}, .from = "14"})
                .find("level = 1"),
            std::string::npos);
  EXPECT_TRUE(holds_all(found({.until = "12", .changes = {{"rate", "if(t == 3, 9, 1)"}}}),
                        {"instant_condition: Under `rate = "}));
}

}  // namespace
}  // namespace kermack::workflow
