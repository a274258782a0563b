// What each command makes of censored values.
#include <cmath>

#include "commands/prior_check.hpp"
#include "commands/study.hpp"
#include "engine/engine.hpp"
#include "engine/predictive/predictor.hpp"
#include "engine/simulate.hpp"
#include "model/simulate/simulator.hpp"

namespace kermack::commands {
namespace {

engine::Model suppressed_counts(const Study& study, const std::string& rows,
                                const std::string& prior = "gamma(50, 10)") {
  study.write("c.csv", "day,n\n" + rows);
  return study.plain("data c = \"c.csv\", censored = n\nobserve c.n ~ poisson(mu)\nparam mu ~ " +
                     prior);
}

TEST(CensoredData, AreScoredAsRanges) {
  constexpr std::size_t rows = 400;
  engine::ObservedSeries series{.name = "n"};
  engine::Ensemble noisy(rows, 100);  // each row is predicted to be 0, 1, ..., 99
  for (std::size_t i = 0; i < rows; ++i) {
    series.cells.push_back(i);
    series.times.push_back(static_cast<double>(i));
    series.observed.push_back(i < 2 ? 40 + 20 * static_cast<double>(i) : NAN);
    if (i >= 2)
      series.censored[i] = i % 2 == 0 ? math::Interval{0, 19} : math::Interval{70, HUGE_VAL};
    for (std::size_t d = 0; d < 100; ++d) noisy.store(d, i, std::vector{static_cast<double>(d)});
  }
  const results::Stream stream = engine::stream_of(series, noisy, noisy, 1, Random(1));
  double low = 0;
  for (std::size_t i = 2; i < rows; i += 2) {
    EXPECT_LT(stream.pit[i], 21.0 / 101);
    EXPECT_GT(stream.pit[i + 1], 70.0 / 101);
    low += stream.pit[i] / 199;
  }
  EXPECT_NEAR(low, 10.5 / 101, 0.017);  // four standard errors of a uniform's mean
  EXPECT_DOUBLE_EQ(stream.coverage_50, 201.0 / rows);
  EXPECT_EQ(stream.coverage_95, 1);
  EXPECT_DOUBLE_EQ(stream.mase, 10.0 / 20);
  EXPECT_EQ(stream.censored_high[2], 19);
}

TEST(CensoredData, GiveThePosteriorOfTheirClosedForm) {
  // Two counts of 0 and one above 0 make the density exp(-3 mu) - exp(-4 mu), whose mean is 7 / 12.
  const Study study;
  const CommandResult fitted =
      fit(suppressed_counts(study, "1,<1\n2,>0\n3,<1\n", "exponential(1)"), {});
  const results::SummaryRow& mu = fitted.report_data.summary.at(0);
  EXPECT_NEAR(mu.mean, 7.0 / 12, 4 * mu.mcse_mean);
  EXPECT_EQ(fitted.report_data.streams.at(0).coverage_95, 1);
}

TEST(CensoredData, AreOutsideThePriorOnlyIfTheirWholeRangeIs) {
  const Study study;
  const auto record = [&](const std::string& rows) {
    return check_prior(suppressed_counts(study, rows), {.draws = 200}).report_data.record;
  };
  EXPECT_FALSE(has_finding(record("1,<500\n2,>1\n"), "data_outside_prior"));
  EXPECT_TRUE(
      mentions(finding_of(record("1,>499\n2,5\n"), "data_outside_prior").evidence, "at least 500"));
}

TEST(CensoredData, AreSimulatedAndComparedAsTheyWerePublished) {
  const Study study;
  const engine::Model real = suppressed_counts(study, "1,< 5\n2,7\n3,9\n");
  EXPECT_EQ(engine::simulated_tables(real, std::vector{6.0, 0.0, 4.0}).at("c"),
            "day,n\n1,6\n2,< 5\n3,< 5\n");

  const infer::Settings brief{.draws = 20};
  const engine::StoredFit hidden(study.keep("hidden", real, fit(real, brief)));
  const CommandResult recovered = recover(real, {}, brief);
  const engine::StoredFit reopened(study.keep("recovered", real, recovered));
  const engine::ObservedSeries series = engine::observed_series(reopened.model.definition).at(0);
  const std::vector<double> cells = model::observed_cells(reopened.model.definition);
  for (std::size_t i = 0; i < cells.size(); ++i)
    EXPECT_EQ(series.censored.contains(i), cells[i] < 5);

  const engine::Model exact = suppressed_counts(study, "1,0\n2,7\n3,9\n");
  const engine::StoredFit shown(study.keep("shown", exact, fit(exact, brief)));
  EXPECT_EQ(match_terms(hidden, hidden).size(), 3U);
  EXPECT_TRUE(mentions(refusal([&] { match_terms(hidden, shown); }), "0 to 4 against 0"));
}

TEST(SimulatedTables, HoldNoFormulas) {
  const Study study;
  study.write("c.csv", "day,place,n,@note\n1,=A1,3,+x\n2,=A1,4,-1e-3\n");
  const engine::Model model = study.plain("data c = \"c.csv\"\nobserve c.n[\"=A1\"] ~ poisson(2)");
  EXPECT_EQ(engine::simulated_tables(model, std::vector{1.0, 2.0}).at("c"),
            "day,place,n,'@note\n1,'=A1,1,'+x\n2,'=A1,2,-1e-3\n");
}

}  // namespace
}  // namespace kermack::commands
