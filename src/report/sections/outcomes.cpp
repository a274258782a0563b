// Peaks and totals under each scenario, and their paired differences.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/parts/bands.hpp"
#include "report/parts/densities.hpp"
#include "report/plot/numbers.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

/// Those of observed series first, then those of quantities that peak.
std::vector<const results::Outcome*> by_interest(const results::Scenario& scenario) {
  std::map<std::string, int> interest;
  for (const results::Outcome& outcome : scenario.outcomes) {
    interest[outcome.quantity] |= outcome.is_time ? 1 : 0;
  }
  for (const results::Projection& projection : scenario.projections) {
    interest[projection.name] |= projection.observation ? 2 : 0;
  }
  std::vector<const results::Outcome*> outcomes;
  for (int level = 3; level >= 0; --level) {
    for (const results::Outcome& outcome : scenario.outcomes) {
      if (interest[outcome.quantity] == level) outcomes.push_back(&outcome);
    }
  }
  return outcomes;
}

std::string outcome_name(const results::Outcome& outcome) {
  return outcome.measure.empty() ? outcome.quantity : outcome.quantity + ": " + outcome.measure;
}

/// A year that both ends share is written once.
std::string time_range_text(const View& view, const results::Interval& value) {
  std::string first = view.time_text(value.lower);
  const std::string last = view.time_text(value.upper);
  const std::size_t year = first.rfind(' ');
  if (year != std::string::npos && last.ends_with(first.substr(year))) first.resize(year);
  return first + " to " + last;
}

/// Empty if there is no such value.
std::string outcome_text(const View& view, const results::Interval& value, bool is_time) {
  if (std::isnan(value.median)) return {};
  if (!is_time) return interval_text(value.lower, value.median, value.upper);
  return fmt::format("{} ({})", view.time_text(value.median), time_range_text(view, value));
}

std::string difference_text(const View& view, const results::Outcome& outcome) {
  const results::Interval& change = outcome.difference;
  if (!outcome.is_time || std::isnan(change.median)) return outcome_text(view, change, false);
  return outcome_text(view, change, false) + (view.report_data.model.start_date ? " days" : "");
}

Table outcome_table(const View& view, const results::Prediction& prediction, std::size_t place) {
  const results::Scenario& scenario = prediction.scenarios[place];
  Table table{"Outcomes: " + scenario.name};
  if (!scenario.changes.empty()) table.caption = "Changes: " + scenario.changes + ". ";
  if (std::isfinite(scenario.begins)) {
    table.caption += "From " + view.time_text(scenario.begins) + ". ";
  }
  table.caption +=
      "Medians, with 95% intervals in brackets. Outcomes of an observed "
      "series are those of its expected value, without noise.";
  if (place > 0) {
    table.caption += fmt::format(
        " Each difference is this scenario less {}, with the same parameter draw in both.",
        prediction.scenarios[0].name);
  }
  table.columns = {{"outcome", Column::Kind::words},
                   {"value"},
                   {"difference"},
                   {"chance that it is lower"},
                   {"from independent draws"}};
  const std::size_t most =
      std::max<std::size_t>(view.room.limit(600) / prediction.scenarios.size(), 6);
  for (const results::Outcome* each : by_interest(scenario)) {
    const results::Outcome& outcome = *each;
    if (table.rows.size() == most) {
      table.omitted =
          fmt::format("Showing the first {} of {} outcomes.", most, scenario.outcomes.size());
      break;
    }
    const bool compared = place > 0 && !std::isnan(outcome.share_lower);
    table.rows.push_back({{outcome_name(outcome)},
                          {outcome_text(view, outcome.value, outcome.is_time)},
                          {place > 0 ? difference_text(view, outcome) : ""},
                          {compared ? percent_text(outcome.share_lower) : ""},
                          {outcome_text(view, outcome.independent, outcome.is_time)}});
  }
  table.folded = table.rows.size() > 30 ||
                 (place == 0 && prediction.scenarios.size() > 1 && table.rows.size() > 12);
  return table;
}

Figure difference_figure(const View& view, const results::Prediction& prediction) {
  Figure figure{
      "differences", "Differences from " + prediction.scenarios[0].name,
      "Each scenario less the baseline, with the same parameter draw in both. An interval "
      "that excludes zero is a clear difference, given the model."};
  figure.legend = {foot_interval_key(), {Shape::line, reference_pen, "no difference"}};
  const bool alone = prediction.scenarios.size() == 2;
  if (alone) figure.title += ": " + prediction.scenarios[1].name;
  if (!alone) figure.size = PanelSize::half;
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 1; i < prediction.scenarios.size(); ++i) {
    for (const results::Outcome* each : by_interest(prediction.scenarios[i])) {
      const results::Outcome& outcome = *each;
      const results::Interval& change = outcome.difference;
      if (std::isnan(change.median)) continue;
      const std::size_t place =
          places.try_emplace(outcome_name(outcome), places.size()).first->second;
      if (place >= view.room.limit(6)) continue;
      if (place == figure.charts.size()) {
        const bool days = outcome.is_time && view.report_data.model.start_date;
        figure.charts.push_back({outcome.quantity,
                                 outcome.measure + (days ? ", in days" : ""),
                                 {},
                                 {Axis::Kind::names},
                                 {vertical_rule(0, reference_pen)}});
      }
      Chart& chart = figure.charts[place];
      const auto row = static_cast<double>(chart.y.names.size());
      chart.y.names.push_back(alone ? "" : prediction.scenarios[i].name);
      chart.marks.push_back(lying_mark({row}, {change.lower}, {change.upper}, {colour::ink, 1.6}));
      chart.marks.push_back(dot_mark({change.median}, {row}, {colour::ink, 6}));
    }
  }
  figure.omitted = view.omission(figure.charts.size(), places.size(), "outcomes", "the first");
  return figure;
}

}  // namespace

std::vector<Block> outcome_blocks(const View& view, std::size_t scenarios) {
  const std::optional<results::Prediction>& prediction = view.report_data.prediction;
  std::vector<Block> blocks;
  if (!prediction) return blocks;
  blocks.emplace_back(difference_figure(view, *prediction));
  for (std::size_t i = 0; i < scenarios; ++i)
    blocks.emplace_back(outcome_table(view, *prediction, i));
  return blocks;
}

/// The outcomes of the most interesting quantity, for as many whole scenarios as fit.
std::vector<Card> prediction_cards(const View& view) {
  if (!view.report_data.prediction) return {};
  const std::vector<results::Scenario>& scenarios = view.report_data.prediction->scenarios;
  std::vector<Card> cards;
  for (const results::Scenario& scenario : scenarios) {
    if (cards.size() > 8) break;
    const std::vector<const results::Outcome*> outcomes = by_interest(scenario);
    for (const results::Outcome* outcome : outcomes) {
      const results::Interval& value = outcome->value;
      if (outcome->quantity != outcomes[0]->quantity || std::isnan(value.median)) continue;
      Card card{outcome_name(*outcome), estimate_text(value.median, value.upper - value.lower),
                range_text(value.lower, value.upper), scenarios.size() > 1 ? scenario.name : ""};
      if (outcome->is_time) {
        card.value = view.time_text(value.median);
        card.detail = time_range_text(view, value);
      }
      card.detail = "95% interval\n" + card.detail;
      cards.push_back(std::move(card));
    }
  }
  return cards;
}

}  // namespace kermack::report
