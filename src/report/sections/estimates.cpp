// The summary of each parameter and reported number, after a fit or under the priors.
#include <fmt/core.h>

#include <cmath>

#include "diagnose/sensitivity.hpp"
#include "report/plot/numbers.hpp"
#include "report/sections/distributions.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

Table summary_table(const View& view) {
  const bool prior = view.is("prior");
  Table table{prior ? "Summary of the priors" : "Summary"};
  const bool chained = !prior && !view.report_data.weighting;
  if (chained) {
    table.caption = fmt::format(
        "The value lies in its 95% interval with a probability of 95%, given the model and the "
        "data. R-hat above {} means that the chains disagree. An effective sample size (ESS) "
        "below {} means that more draws are needed. Such values are in bold.",
        threshold::rhat, threshold::ess);
  }
  table.columns = {{"quantity", Column::Kind::name},
                   {"median"},
                   {"95% interval"},
                   {"mean"},
                   {"SD"},
                   {"R-hat"},
                   {"ESS, bulk"},
                   {"ESS, tails"}};
  const Subjects all = subjects_where(view, [](const Subject& each) { return each.summary; });
  for (const Subject* subject : view.most_telling(all, view.room.limit(300))) {
    const results::SummaryRow& row = *subject->summary;
    const double width = row.q97_5 - row.q2_5;
    const auto ess = [&](double size) {
      return !chained ? Cell{} : Cell{fixed_text(size, 0), size < threshold::ess};
    };
    table.rows.push_back(
        {{row.variable},
         {estimate_text(row.q50, width)},
         {range_text(row.q2_5, row.q97_5)},
         {estimate_text(row.mean, width)},
         {number_text(row.sd, 2)},
         !chained ? Cell{} : Cell{fixed_text(row.rhat, 3), row.rhat > threshold::rhat},
         ess(row.ess_bulk),
         ess(row.ess_tail)});
  }
  table.folded = table.rows.size() > 30;
  if (table.rows.size() < all.size()) {
    table.omitted = fmt::format("Showing {} of {} quantities: {}. summary.csv has them all.",
                                table.rows.size(), all.size(), doubtful_first);
  }
  return table;
}

Table sensitivity_table(const View& view) {
  Table table{"Sensitivity to the priors",
              "How far each estimate moves when the priors, or the data, are given slightly more "
              "or less weight. From 0.05 on it counts as sensitive. Sensitivity to both suggests "
              "that they conflict; to the priors alone, that the data say little."};
  table.folded = true;
  table.columns = {{"quantity", Column::Kind::name}, {"to the priors"}, {"to the data"}};
  const Subjects all = subjects_where(
      view, [](const Subject& each) { return !std::isnan(each.variable.prior_sensitivity); });
  Values scores;
  for (const Subject* subject : all) scores.push_back(subject->variable.prior_sensitivity);
  for (const std::size_t i : greatest(scores, view.room.limit(100))) {
    const results::Variable& variable = all[i]->variable;
    table.rows.push_back({{variable.name},
                          {fixed_text(scores[i], 3), scores[i] >= diagnose::sensitivity_threshold},
                          {fixed_text(variable.likelihood_sensitivity, 3)}});
  }
  if (table.rows.size() < all.size()) {
    table.omitted =
        fmt::format("Showing the {} most sensitive of {}.", table.rows.size(), all.size());
  }
  return table;
}

}  // namespace

Section estimates_section(const View& view) {
  const bool with_prior = draw_count(view.report_data.prior) > 0;
  Figure figure{"posterior", "The posterior",
                "The higher the curve, the more plausible the value."};
  if (with_prior) {
    figure = {"prior-posterior", "Prior against posterior",
              "What was assumed before the data (prior), and what is known after them (posterior). "
              "Where the two are alike, the data taught little. Each curve is scaled to the same "
              "peak, and a wide prior runs off the chart."};
  }
  return {"estimates",
          "Estimates",
          {summary_table(view), distribution_figure(view, figure, with_prior),
           strata_figure(view, with_prior), expectation_figure(view), sensitivity_table(view)}};
}

Section prior_section(const View& view) {
  return {
      "priors",
      "The priors",
      {expectation_figure(view),
       distribution_figure(view,
                           {"priors", "Parameters and reported numbers",
                            "The higher the curve, the more plausible the prior makes the value."},
                           false),
       strata_figure(view, false), summary_table(view)}};
}

}  // namespace kermack::report
