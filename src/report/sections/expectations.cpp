// The priors against the bounds that a user expects.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/parts/densities.hpp"
#include "report/plot/numbers.hpp"
#include "report/sections/distributions.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

constexpr Pen bound_pen{colour::red, 1.5, 1, 1};

std::string bounds_text(const results::Expectation& expectation) {
  if (!std::isfinite(expectation.lower)) return "at most " + exact_text(expectation.upper);
  if (!std::isfinite(expectation.upper)) return "at least " + exact_text(expectation.lower);
  return exact_text(expectation.lower) + " to " + exact_text(expectation.upper);
}

}  // namespace

Figure expectation_figure(const View& view) {
  Figure figure{"expectations", "The priors against what you expect",
                "Little of a prior should lie beyond the bounds that the model file states."};
  figure.legend = {{Shape::line, posterior_pen, "prior"},
                   {Shape::line, bound_pen, "expected bounds"}};
  const std::vector<results::Expectation>& all = view.report_data.expectations;
  Values outside;
  for (const results::Expectation& each : all)
    outside.push_back(each.share_below + each.share_above);
  for (const std::size_t i : greatest(outside, view.room.limit(12))) {
    const Sample sample(all[i].prior_draws);
    if (sample.empty()) continue;
    const bool wide_bounds = all[i].lower > 0 && all[i].upper >= 30 * all[i].lower &&
                             std::isfinite(all[i].upper) && sample.quantile(0) > 0;
    Chart chart = density_chart(all[i].name, wide_bounds || sample.wants_log_axis());
    chart.subtitle = fmt::format("{} below, {} above", percent_text(all[i].share_below),
                                 percent_text(all[i].share_above));
    add_density(chart, sample, {}, posterior_pen, 0.3);
    chart.marks.push_back(vertical_rule(all[i].lower, bound_pen));
    chart.marks.push_back(vertical_rule(all[i].upper, bound_pen));
    figure.charts.push_back(std::move(chart));
  }
  figure.omitted = view.omission(std::min(all.size(), view.room.limit(12)), all.size(),
                                 "expectations", "those with the most prior outside");
  return figure;
}

std::vector<Card> expectation_cards(const View& view) {
  const std::vector<results::Expectation>& all = view.report_data.expectations;
  Values outside;
  for (const results::Expectation& each : all)
    outside.push_back(each.share_below + each.share_above);
  std::vector<Card> cards;
  for (const std::size_t i : greatest(outside, 8)) {
    cards.push_back({all[i].name, percent_text(outside[i]),
                     "of the prior is outside what you expect: " + bounds_text(all[i])});
  }
  return cards;
}

}  // namespace kermack::report
