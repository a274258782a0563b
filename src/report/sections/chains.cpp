// Whether the chains agree: traces, densities, ranks, and the sampler's own figures.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "diagnose/sample.hpp"
#include "diagnose/summary.hpp"
#include "report/parts/bands.hpp"
#include "report/parts/convergence.hpp"
#include "report/parts/densities.hpp"
#include "report/plot/numbers.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

constexpr Pen warmup_wash{colour::grey, 0, 0.18};
constexpr Pen divergence_pen{colour::ink, 5};
constexpr std::size_t early_iterations = 100;

Values counting_from(double first, std::size_t count) {
  Values values(count);
  std::iota(values.begin(), values.end(), first);
  return values;
}

Pen trace_pen(std::size_t chain) {
  return {series_pen(chain).colour, 0.6, 0.65};
}

std::vector<Key> chain_keys(const View& view, bool dashed) {
  std::vector<Key> keys;
  for (std::size_t chain = 0; chain < view.report_data.draws.chains.size(); ++chain) {
    Pen pen = series_pen(chain, 2);
    if (!dashed) pen.dash = 0;
    keys.push_back({Shape::line, pen, fmt::format("chain {}", chain + 1)});
  }
  return keys;
}

/// A chart for each variable that fits. More chains leave room for fewer.
template <class Make>
Figure chain_panels(const View& view, Figure figure, Make make) {
  if (view.room.is_page() && figure.shown == Shown::as_file_only) return figure;
  const std::size_t chains = std::max<std::size_t>(view.report_data.draws.chains.size(), 4);
  const Subjects all = view.varying();
  const Subjects shown =
      view.most_telling(all, std::max<std::size_t>(view.room.limit(48) / chains, 1));
  for (const Subject* subject : shown) {
    Chart chart = make(view, *subject);
    if (!chart.marks.empty()) figure.charts.push_back(std::move(chart));
  }
  figure.omitted = view.omission(shown.size(), all.size(), "quantities", doubtful_first);
  return figure;
}

Chart trace_chart(const View& view, const Subject& subject, bool with_warmup) {
  const results::Draws& draws = view.report_data.draws;
  Chart chart{subject.variable.name, {}, {Axis::Kind::whole, "iteration"}};
  if (subject.summary) chart.subtitle = "R-hat " + fixed_text(subject.summary->rhat, 3);
  std::size_t warmup = 0;
  for (std::size_t chain = 0; with_warmup && subject.in_warmup && chain < draws.chains.size();
       ++chain) {
    warmup = std::max(warmup, draw_count(view.report_data.warmup, chain));
  }
  const auto start = static_cast<double>(warmup);
  if (warmup > 0) {
    chart.marks.push_back({Shape::boxes, warmup_wash, {0}, {-endless}, {start + 0.5}, {endless}});
  }
  Mark divergences{Shape::crosses, divergence_pen};
  for (std::size_t chain = 0; chain < draws.chains.size(); ++chain) {
    if (warmup > 0) {
      const Values early = chain_column(view.report_data.warmup, chain, subject.in_warmup);
      const double first = start + 1 - static_cast<double>(early.size());
      chart.marks.push_back(
          unframed(line_mark(counting_from(first, early.size()), early, trace_pen(chain))));
    }
    const Values kept = chain_column(draws, chain, subject.in_draws);
    chart.marks.push_back(line_mark(counting_from(start + 1, kept.size()), kept, trace_pen(chain)));
    const std::vector<results::Transition>& transitions = draws.chains[chain].transitions;
    for (std::size_t i = 0; i < transitions.size(); ++i) {
      if (!transitions[i].divergent) continue;
      divergences.x.push_back(start + 1 + static_cast<double>(i));
      divergences.y.push_back(value_at(kept, i));
    }
  }
  chart.marks.push_back(std::move(divergences));
  return chart;
}

Figure trace_figure(const View& view, bool with_warmup) {
  Figure figure{with_warmup ? "traces" : "traces-after-warm-up", "Traces",
                "The path of each chain. The kept draws should overlap in one steady, fuzzy band."};
  figure.legend = chain_keys(view, false);
  const bool has_warmup = draw_count(view.report_data.warmup) > 0;
  if (!with_warmup && !has_warmup) return figure;
  if (!with_warmup) figure.shown = Shown::as_file_only;
  if (with_warmup && has_warmup) {
    figure.caption += " Warm-up is discarded, and may run off the chart.";
    figure.legend.push_back({Shape::boxes, warmup_wash, "warm-up"});
  }
  if (view.report_data.record.divergences > 0) {
    figure.legend.push_back({Shape::crosses, divergence_pen, "divergence"});
  }
  return chain_panels(view, figure, [&](const View&, const Subject& subject) {
    return trace_chart(view, subject, with_warmup);
  });
}

Chart early_chart(const View& view, const Subject& subject) {
  Chart chart{subject.variable.name, {}, {Axis::Kind::whole, "warm-up iteration"}};
  for (std::size_t chain = 0; chain < view.report_data.warmup.chains.size(); ++chain) {
    Values values = chain_column(view.report_data.warmup, chain, subject.in_warmup);
    values.resize(std::min(values.size(), early_iterations));
    if (values.empty()) continue;
    chart.marks.push_back(
        line_mark(counting_from(1, values.size()), values, {series_pen(chain).colour, 1.1, 0.85}));
  }
  return chart;
}

Chart chain_density_chart(const View& view, const Subject& subject) {
  const results::Draws& draws = view.report_data.draws;
  Chart chart = density_chart(subject.variable.name,
                              Sample(pooled_column(draws, subject.in_draws)).wants_log_axis());
  for (std::size_t chain = 0; chain < draws.chains.size(); ++chain) {
    add_density(chart, Sample(chain_column(draws, chain, subject.in_draws)), subject.variable,
                series_pen(chain, 1.5), 0);
  }
  return chart;
}

/// For each chain, the share of its draws in each bin of the pooled ranks, over the even share.
std::vector<Values> rank_histograms(const results::Draws& draws, const Subject& subject,
                                    std::size_t bins) {
  const std::vector<diagnose::Placed> sorted =
      diagnose::sort_with_places(pooled_column(draws, subject.in_draws));
  if (sorted.size() < bins) return {};
  std::vector<std::size_t> chain_of;
  for (std::size_t chain = 0; chain < draws.chains.size(); ++chain) {
    chain_of.insert(chain_of.end(), draw_count(draws, chain), chain);
  }
  std::vector<Values> heights(draws.chains.size(), Values(bins));
  const double bin_width = static_cast<double>(sorted.size()) / static_cast<double>(bins);
  for (std::size_t begin = 0, end = 0; begin < sorted.size(); begin = end) {
    while (end < sorted.size() && sorted[end].value == sorted[begin].value) ++end;
    // Tied draws share their ranks equally, so that no chain gets the lower ones.
    const double low = static_cast<double>(begin) / bin_width;
    const double high = static_cast<double>(end) / bin_width;
    for (auto bin = static_cast<std::size_t>(low); bin < bins && static_cast<double>(bin) < high;
         ++bin) {
      const auto edge = static_cast<double>(bin);
      const double share = (std::min(high, edge + 1) - std::max(low, edge)) / (high - low);
      for (std::size_t i = begin; i < end; ++i) {
        const std::size_t chain = chain_of[sorted[i].place];
        heights[chain][bin] +=
            share * static_cast<double>(bins) / static_cast<double>(draw_count(draws, chain));
      }
    }
  }
  return heights;
}

Chart rank_chart(const View& view, const Subject& subject) {
  constexpr std::size_t bins = 20;
  Chart chart{subject.variable.name,
              {},
              {Axis::Kind::linear, "rank among all draws (%)"},
              {Axis::Kind::names}};
  chart.y.row_height = 30;
  const std::vector<Values> heights = rank_histograms(view.report_data.draws, subject, bins);
  double tallest = 1.6;
  for (const Values& row : heights)
    tallest = std::max(tallest, *std::max_element(row.begin(), row.end()));
  for (std::size_t chain = 0; chain < heights.size(); ++chain) {
    chart.y.names.push_back(fmt::format("chain {}", chain + 1));
    const double base = static_cast<double>(chain) + 0.45;
    Mark bars{Shape::boxes, {series_pen(chain).colour, 0, 0.75}};
    for (std::size_t bin = 0; bin < bins; ++bin) {
      bars.x.push_back(100.0 * static_cast<double>(bin) / bins + 0.25);
      bars.x2.push_back(100.0 * static_cast<double>(bin + 1) / bins - 0.25);
      bars.y.push_back(base);
      bars.y2.push_back(base - 0.9 * heights[chain][bin] / tallest);
    }
    chart.marks.push_back(std::move(bars));
    chart.marks.push_back(horizontal_rule(base - 0.9 / tallest, reference_pen));
  }
  return chart;
}

Figure convergence_figure(const View& view) {
  Figure figure{"convergence", "R-hat and effective sample size",
                "R-hat should lie to the left of its line, and the effective sample size to the "
                "right of its line."};
  figure.shown = Shown::folded;
  Subjects all = view.varying();
  std::erase_if(all, [](const Subject* subject) { return !subject->summary; });
  const Subjects shown = view.most_telling(all, view.room.limit(30));
  std::vector<ConvergenceRow> rows;
  for (const Subject* subject : shown) rows.push_back({subject->variable.name, *subject->summary});
  add_convergence(figure, rows);
  figure.omitted = view.omission(shown.size(), all.size(), "quantities", "those in doubt first");
  return figure;
}

Table sampler_table(const View& view) {
  const results::Draws& draws = view.report_data.draws;
  Table table{"The sampler, chain by chain",
              "A divergence is a step that the sampler could not follow; there should be none. "
              "Draws at the depth limit cost time, not accuracy. E-BFMI below 0.3 means that the "
              "chain explores the tails slowly."};
  table.columns = {{"chain", Column::Kind::words},
                   {"draws"},
                   {"divergences"},
                   {"at depth limit"},
                   {"steps per draw"},
                   {"step size"},
                   {"acceptance"},
                   {"E-BFMI"}};
  for (std::size_t chain = 0; chain < draws.chains.size(); ++chain) {
    const std::vector<results::Transition>& transitions = draws.chains[chain].transitions;
    if (transitions.empty()) continue;
    double divergent = 0;
    double deep = 0;
    double steps = 0;
    double accepted = 0;
    Values energies;
    for (const results::Transition& transition : transitions) {
      divergent += transition.divergent ? 1 : 0;
      deep += transition.tree_depth >= draws.max_depth ? 1 : 0;
      steps += transition.leapfrog_steps;
      accepted += transition.accept_stat;
      energies.push_back(transition.energy);
    }
    const auto count = static_cast<double>(transitions.size());
    const double ebfmi = diagnose::ebfmi(energies);
    table.rows.push_back({{fmt::format("chain {}", chain + 1)},
                          {fixed_text(count, 0)},
                          {fixed_text(divergent, 0), divergent > 0},
                          {fixed_text(deep, 0)},
                          {fixed_text(steps / count, 1)},
                          {number_text(draws.chains[chain].step_size, 2)},
                          {percent_text(accepted / count)},
                          {fixed_text(ebfmi, 2), ebfmi < 0.3}});
    if (draws.chains[chain].method.empty()) continue;
    for (const std::size_t of_nuts : {2, 3, 4, 5, 7}) table.rows.back()[of_nuts] = {};
  }
  table.folded = table.rows.size() > 8;
  return table;
}

}  // namespace

Section chains_section(const View& view) {
  if (view.report_data.weighting) return {};
  Figure early{"early-warm-up", "The start of warm-up",
               "The first iterations, in which each chain moves from its own starting point."};
  early.shown = Shown::folded;
  early.legend = chain_keys(view, false);
  Figure densities{"chain-densities", "The posterior, chain by chain",
                   "The curves should nearly coincide. Each is scaled to the same peak."};
  densities.legend = chain_keys(view, true);
  Figure ranks{"ranks", "Rank plots",
               "All draws are ranked together, and each chain's ranks are counted. If the chains "
               "agree, the bars are about level with the dashed lines."};
  if (view.report_data.draws.chains.size() > 1) ranks = chain_panels(view, ranks, rank_chart);
  return {
      "chains",
      "Did the sampler work?",
      {Paragraph{"The posterior is explored by chains of random draws, each from its own "
                 "starting point. The estimates can be trusted only if the chains agree."},
       trace_figure(view, true), trace_figure(view, false), chain_panels(view, early, early_chart),
       chain_panels(view, densities, chain_density_chart), ranks, sampler_table(view),
       convergence_figure(view)}};
}

}  // namespace kermack::report
