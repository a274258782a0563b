// Cross-validation of several runs.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/parts/bands.hpp"
#include "report/parts/convergence.hpp"
#include "report/plot/numbers.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

struct Validation {
  std::optional<results::Score> results::Candidate::*score;
  const char* name;  // of its files
  const char* title;
  const char* meaning;
};

constexpr std::array validations{
    Validation{&results::Candidate::loo, "loo", "Leave-one-out",
               "How well each run predicts an observation from all the others."},
    Validation{&results::Candidate::future, "future", "Leave-future-out",
               "How well each run predicts the next observations from the earlier ones alone."}};

struct Contestant {
  const results::Candidate* candidate;
  const results::Score* score;
};

using Ranking = std::vector<Contestant>;

/// The best first.
Ranking rank_candidates(const results::Comparison& comparison, const Validation& validation) {
  Ranking ranking;
  for (const results::Candidate& candidate : comparison.candidates) {
    if (const auto& score = candidate.*validation.score) ranking.push_back({&candidate, &*score});
  }
  std::stable_sort(ranking.begin(), ranking.end(), [](const Contestant& a, const Contestant& b) {
    return std::fmax(a.score->elpd.value, -endless) > std::fmax(b.score->elpd.value, -endless);
  });
  return ranking;
}

std::string with_error(const results::Estimate& estimate) {
  if (std::isnan(estimate.value)) return {};
  return fixed_text(estimate.value, 1) + " ± " + fixed_text(estimate.se, 1);
}

Table ranking_table(const Ranking& ranking, const Validation& validation) {
  Table table{validation.title,
              std::string(validation.meaning) +
                  " The score is the expected log predictive density (elpd), ± its standard error: "
                  "higher is better. A difference below 4, or below twice its standard error, is "
                  "too small to choose by."};
  table.columns = {{"run", Column::Kind::name},
                   {"score"},
                   {"difference from the best"},
                   {"effective parameters"},
                   {"unreliable points"},
                   {"refitted points"},
                   {"verdict of the fit", Column::Kind::words}};
  for (const Contestant& entry : ranking) {
    std::size_t unreliable = 0;
    std::size_t refitted = 0;
    for (const results::HeldOut& point : entry.score->points) {
      refitted += point.refitted ? 1 : 0;
      unreliable += point.reliable || point.refitted ? 0 : 1;
    }
    const results::Verdict verdict = entry.candidate->verdict;
    table.rows.push_back(
        {{entry.candidate->name},
         {with_error(entry.score->elpd)},
         {&entry == ranking.data() ? "best" : with_error(entry.score->difference)},
         {with_error(entry.score->effective_parameters)},
         {fmt::format("{} of {}", unreliable, entry.score->points.size()), unreliable > 0},
         {refitted > 0 ? std::to_string(refitted) : ""},
         {std::string(results::name(verdict)), verdict == results::Verdict::unreliable}});
  }
  return table;
}

Figure ranking_figure(const Ranking& ranking, const Validation& validation) {
  Figure figure{validation.name, std::string(validation.title) + ": differences from the best run"};
  if (ranking.size() < 2) return figure;
  figure.size = PanelSize::whole;
  figure.legend = {{Shape::dots, data_pen, "difference"},
                   {Shape::line, {colour::blue, 4.5}, "one standard error"},
                   {Shape::line, {colour::blue, 1.4}, "two"}};
  Chart chart{{},
              {},
              {Axis::Kind::linear, "difference in score (elpd)"},
              {Axis::Kind::names},
              {vertical_rule(0, reference_pen)}};
  chart.y.row_height = 26;
  for (const Contestant& entry : ranking) {
    const auto row = static_cast<double>(chart.y.names.size());
    const double value = entry.score->difference.value;
    const double se = entry.score->difference.se;
    chart.y.names.push_back(entry.candidate->name);
    chart.marks.push_back(
        lying_mark({row}, {value - 2 * se}, {value + 2 * se}, {colour::blue, 1.4}));
    chart.marks.push_back(lying_mark({row}, {value - se}, {value + se}, {colour::blue, 4.5}));
    chart.marks.push_back(dot_mark({value}, {row}, {colour::ink, 8}));
  }
  figure.charts = {chart};
  return figure;
}

Figure pareto_figure(const View& view, const Ranking& ranking, const Validation& validation) {
  constexpr Pen limit{colour::red, 1.2, 1, 1};
  Figure figure{
      std::string(validation.name) + "-pareto-k", std::string(validation.title) + ": Pareto k",
      "The score of a point is an approximation, which holds if its Pareto k is within "
      "the limit: 0.7, or less for under 2,200 draws. A higher k marks a point that sways the fit. "
      "An infinite k is at the top edge."};
  figure.legend = {{Shape::dots, {colour::blue, 5}, "reliable"},
                   {Shape::crosses, {colour::red}, "unreliable"},
                   {Shape::crosses, {colour::ink}, "refitted, so exact"},
                   {Shape::line, limit, "limit"}};
  bool refits = false;
  for (std::size_t i = 0; i < std::min(ranking.size(), view.room.limit(12)); ++i) {
    Chart chart = time_chart(view, ranking[i].candidate->name, "Pareto k");
    chart.marks = {{Shape::dots, {colour::blue, 4}},
                   {Shape::crosses, {colour::red, 7}},
                   {Shape::crosses, {colour::ink, 5}},
                   horizontal_rule(std::fmin(ranking[i].score->pareto_k_limit, 0.7), limit)};
    for (const results::HeldOut& point : ranking[i].score->points) {
      Mark& mark = chart.marks[point.refitted ? 2 : point.reliable ? 0 : 1];
      mark.x.push_back(point.time);
      mark.y.push_back(point.pareto_k);
      refits = refits || point.refitted;
    }
    figure.charts.push_back(std::move(chart));
  }
  if (!refits) figure.legend.erase(figure.legend.begin() + 2);
  figure.size = panel_size_for(figure.charts.size());
  figure.omitted = view.omission(figure.charts.size(), ranking.size(), "runs", "the best");
  return figure;
}

Figure pointwise_figure(const View& view, const Ranking& ranking, const Validation& validation) {
  Figure figure{std::string(validation.name) + "-pointwise",
                std::string(validation.title) + ": where the runs differ",
                "Each point's score less its score in the best run. Below zero, the best run "
                "predicts that point better."};
  if (ranking.size() < 2) return figure;
  const std::vector<results::HeldOut>& best = ranking[0].score->points;
  for (std::size_t i = 1; i < ranking.size() && i <= view.room.limit(12); ++i) {
    const std::vector<results::HeldOut>& points = ranking[i].score->points;
    if (points.empty() || points.size() != best.size()) continue;
    Chart chart = time_chart(view, ranking[i].candidate->name, "difference in score");
    chart.subtitle = "against " + ranking[0].candidate->name;
    chart.marks = {horizontal_rule(0, reference_pen), {Shape::dots, {colour::blue, 4}}};
    for (std::size_t k = 0; k < points.size(); ++k) {
      chart.marks[1].x.push_back(points[k].time);
      chart.marks[1].y.push_back(points[k].elpd - best[k].elpd);
    }
    figure.charts.push_back(std::move(chart));
  }
  figure.size = panel_size_for(figure.charts.size());
  figure.omitted = view.omission(view.room.limit(12), ranking.size() - 1, "other runs", "the best");
  return figure;
}

Figure run_convergence_figure(const View& view, const results::Comparison& comparison) {
  Figure figure{
      "convergence", "R-hat and effective sample size of each run",
      "A score means little if its fit has not converged. R-hat should lie to the left of "
      "its line, and the effective sample size to the right of its line."};
  std::vector<ConvergenceRow> rows;
  std::size_t total = 0;
  for (const results::Candidate& candidate : comparison.candidates) {
    Values rhats;
    for (const results::SummaryRow& row : candidate.summary) rhats.push_back(row.rhat);
    total += rhats.size();
    const std::size_t each =
        std::max<std::size_t>(view.room.limit(40) / comparison.candidates.size(), 1);
    for (const std::size_t i : greatest(rhats, each)) {
      rows.push_back({candidate.name + ": " + candidate.summary[i].variable, candidate.summary[i]});
    }
  }
  add_convergence(figure, rows);
  figure.omitted =
      view.omission(rows.size(), total, "quantities", "the largest R-hats of each run");
  return figure;
}

}  // namespace

Section comparison_section(const View& view) {
  Section section{"comparison", "Which run predicts best?"};
  if (!view.report_data.comparison) return section;
  for (const Validation& validation : validations) {
    const Ranking ranking = rank_candidates(*view.report_data.comparison, validation);
    section.blocks.emplace_back(ranking_table(ranking, validation));
    section.blocks.emplace_back(ranking_figure(ranking, validation));
    section.blocks.emplace_back(pointwise_figure(view, ranking, validation));
    section.blocks.emplace_back(pareto_figure(view, ranking, validation));
  }
  section.blocks.emplace_back(run_convergence_figure(view, *view.report_data.comparison));
  return section;
}

std::vector<Card> comparison_cards(const View& view) {
  if (!view.report_data.comparison) return {};
  std::vector<Card> cards;
  for (const Validation& validation : validations) {
    const Ranking ranking = rank_candidates(*view.report_data.comparison, validation);
    if (ranking.size() < 2) continue;
    const results::Estimate& gap = ranking[1].score->difference;
    const bool clear = -gap.value >= 4 && -gap.value >= 2 * gap.se;
    cards.push_back({fmt::format("{}: highest score", validation.title), ranking[0].candidate->name,
                     "elpd " + with_error(ranking[0].score->elpd)});
    cards.push_back({"Its lead over " + ranking[1].candidate->name,
                     with_error({-gap.value, gap.se}),
                     clear ? "a clear lead" : "too small to choose by"});
  }
  return cards;
}

}  // namespace kermack::report
