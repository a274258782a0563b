// Each command passes on what the checks of a model's range find.
#include "analysis/range/checked.hpp"
#include "commands/check.hpp"
#include "commands/optimize/optimize.hpp"
#include "commands/predict/predict.hpp"
#include "commands/prior_check.hpp"
#include "commands/reopen.hpp"

namespace kermack::analysis {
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
  const engine::Model emptied = model(stock_of(100), {40, 40, 40, 40, 40});
  const commands::Checked checked = commands::check(emptied);
  EXPECT_EQ(checked.verdict, results::Verdict::warning);
  EXPECT_TRUE(holds_all(text_of(checked.remarks.at(0).finding), {"t = 2.5,", "prior medians"}));
  const auto negative_in = [](const commands::CommandResult& result) {
    EXPECT_NE(result.report_data.record.verdict, results::Verdict::ok);
    return text_of(finding_of(result.report_data.record, "negative_compartment"));
  };
  EXPECT_TRUE(
      holds_all(negative_in(commands::fit(emptied, {})), {"t = 2.5,", "100% of 400 draws"}));
  EXPECT_TRUE(mentions(negative_in(commands::fit(emptied, {.method = infer::Method::laplace})),
                       "t = 2.5,"));
  EXPECT_TRUE(mentions(negative_in(commands::recover(emptied, std::nullopt, {})), "`stock`"));
  EXPECT_TRUE(
      holds_all(negative_in(commands::optimize(emptied, {})), {"t = 2.5,", "at the estimate"}));
  EXPECT_TRUE(mentions(negative_in(commands::check_prior(emptied, {})), "400 prior draws"));
}

TEST_F(RangeInCommands, AForecastIsCheckedPastTheDataAndInEachScenario) {
  const engine::Model sound =
      model(table("x", 0, 14, 7, [](int t) { return t; }) + stock_of(1000) +
                "report level = interpolate(x.y)\n"
                "scenario double: rate = 2 * rate\nscenario half: rate = rate / 2",
            {40, 40, 40, 40, 40});
  const commands::CommandResult fitted = commands::fit(sound, {});
  EXPECT_EQ(fitted.report_data.record.verdict, results::Verdict::ok);
  const engine::StoredFit stored(keep("run", sound, fitted));
  const auto found = [&](const commands::PredictionSettings& settings) {
    std::string text;
    for (const results::Finding& each :
         commands::predict(stored, settings).report_data.record.findings) {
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
}  // namespace kermack::analysis
