// Simulation-based calibration: whether the ranks of true values are uniform.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/parts/bands.hpp"
#include "report/plot/numbers.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

constexpr Pen chance_wash{colour::grey, 0, 0.25};
constexpr Pen passing_pen{colour::blue, 1.6};
constexpr Pen failing_pen{colour::red, 2.2};

std::size_t failed_replicates(const results::Calibration& calibration) {
  std::size_t count = 0;
  for (const results::Failure& failure : calibration.failures) count += failure.count;
  return count;
}

Values in_percent(Values shares) {
  for (double& share : shares) share *= 100;
  return shares;
}

Chart ecdf_chart(const results::Calibration& calibration, const results::Ranks& ranks) {
  Chart chart{ranks.name,
              ranks.passed ? "stays in the band" : "leaves the band",
              {Axis::Kind::linear, "rank of the true value (%)"},
              {Axis::Kind::linear, "ECDF difference"}};
  const Values positions = in_percent(calibration.positions);
  chart.marks = {ribbon_mark(positions, calibration.lower, calibration.upper, chance_wash),
                 line_mark(positions, ranks.difference, ranks.passed ? passing_pen : failing_pen)};
  return chart;
}

/// About ten replicates to a bin, in bins of equal width if some number of them allows it.
std::size_t bin_count(std::size_t replicates, std::size_t values) {
  const std::size_t most = std::min(values, std::clamp<std::size_t>(replicates / 10, 4, 20));
  for (std::size_t bins = most; 2 * bins > most; --bins) {
    if (values % bins == 0) return bins;
  }
  return most;
}

Chart histogram_chart(const results::Calibration& calibration, const results::Ranks& ranks) {
  Chart chart{ranks.name,
              {},
              {Axis::Kind::linear, "rank of the true value (%)"},
              {Axis::Kind::linear, "replicates"}};
  const std::size_t values = calibration.max_rank + 1;
  const std::size_t bins = bin_count(ranks.ranks.size(), values);
  // Bins may hold unequal numbers of ranks, so each has its own expected count.
  const auto edge = [&](std::size_t bin) {
    const std::size_t first_rank = (bin * values + bins - 1) / bins;
    return static_cast<double>(first_rank) / static_cast<double>(values);
  };
  Mark bars{Shape::boxes, {ranks.passed ? colour::blue : colour::red, 0, 0.6}, {}, Values(bins), {},
            Values(bins)};
  Mark expected{Shape::segments, {colour::ink, 1.2}};
  for (const std::size_t rank : ranks.ranks) ++bars.y2[std::min(rank * bins / values, bins - 1)];
  for (std::size_t bin = 0; bin < bins; ++bin) {
    bars.x.push_back(100 * edge(bin) + 0.2);
    bars.x2.push_back(100 * edge(bin + 1) - 0.2);
    expected.y.push_back(static_cast<double>(ranks.ranks.size()) * (edge(bin + 1) - edge(bin)));
  }
  expected.x = bars.x;
  expected.x2 = bars.x2;
  expected.y2 = expected.y;
  chart.marks = {bars, expected};
  return chart;
}

Table failure_table(const results::Calibration& calibration) {
  Table table{"Replicates that failed",
              "These have no ranks. If they are many, the test says nothing about the values at "
              "which they failed."};
  table.columns = {{"cause", Column::Kind::words}, {"replicates"}};
  for (const results::Failure& failure : calibration.failures) {
    table.rows.push_back({{failure.cause}, {std::to_string(failure.count)}});
  }
  return table;
}

}  // namespace

Section calibration_section(const View& view) {
  Section section{"calibration", "Are the fits calibrated?"};
  if (!view.report_data.calibration) return section;
  const results::Calibration& calibration = *view.report_data.calibration;
  Figure ecdf{
      "calibration", "Ranks against their limits",
      "Each line is the cumulative share of ranks (ECDF) less the share expected. It should "
      "stay in the band. A hump above zero means estimates that are too high; one below, "
      "too low. A wave that rises first means intervals that are too narrow; one that "
      "falls first, too wide."};
  ecdf.legend = {{Shape::ribbon, chance_wash, "what chance allows"},
                 {Shape::line, passing_pen, "stays in the band"},
                 {Shape::line, failing_pen, "leaves it"}};
  Figure histograms{"calibration-ranks", "Histograms of the ranks",
                    "The bars should be about level."};
  histograms.legend = {{Shape::line, {colour::ink, 1.2}, "expected"}};

  Values scores;
  for (const results::Ranks& ranks : calibration.variables) {
    double furthest = 0;
    for (const double difference : ranks.difference)
      furthest = std::fmax(furthest, std::abs(difference));
    scores.push_back(furthest + (ranks.passed ? 0 : 1));
  }
  for (const std::size_t i : greatest(scores, view.room.limit(24))) {
    ecdf.charts.push_back(ecdf_chart(calibration, calibration.variables[i]));
    histograms.charts.push_back(histogram_chart(calibration, calibration.variables[i]));
  }
  ecdf.size = histograms.size = scores.size() == 4 ? PanelSize::half : PanelSize::third;
  ecdf.omitted = histograms.omitted =
      view.omission(ecdf.charts.size(), scores.size(), "quantities", "those furthest from uniform");
  section.blocks = {
      Paragraph{"Each replicate draws true values from the priors, simulates data from them and "
                "fits the model. If fitting works, a true value is equally likely to have any rank "
                "among the fit's draws. This tests the computation, not the model's realism."},
      ecdf, histograms, failure_table(calibration)};
  return section;
}

std::vector<Card> calibration_cards(const View& view) {
  if (!view.report_data.calibration) return {};
  const results::Calibration& calibration = *view.report_data.calibration;
  const auto passed = std::count_if(calibration.variables.begin(), calibration.variables.end(),
                                    [](const results::Ranks& ranks) { return ranks.passed; });
  return {{"Quantities that pass", fmt::format("{} of {}", passed, calibration.variables.size()),
           "their ranks stay in the band"},
          {"Replicates", fixed_text(static_cast<double>(calibration.replicates), 0),
           "simulated data sets"},
          {"Failed replicates", fixed_text(static_cast<double>(failed_replicates(calibration)), 0),
           "left out of the ranks"}};
}

}  // namespace kermack::report
