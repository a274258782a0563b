// What the model infers over time without observing it: reported curves, compartments and flows.
#include <algorithm>
#include <array>

#include "report/parts/bands.hpp"
#include "report/sections/sections.hpp"
#include "table/unicode.hpp"

namespace kermack::report {
namespace {

using Kind = results::Curve::Kind;

/// By the field's usual names for it. An epidemic grows while it is above 1.
bool is_reproduction_number(const results::Curve& curve) {
  constexpr std::array names{"rt", "r_t", "re", "r_e", "reff", "r_eff", "rₜ", "rₑ"};
  return curve.kind == Kind::reported &&
         std::find(names.begin(), names.end(), table::fold_case(curve.group)) != names.end();
}

/// Every group gets an equal share of the room, spread over its strata.
std::vector<const results::Curve*> choose_curves(const View& view, Kind kind, std::size_t count,
                                                 std::string& omitted) {
  auto groups = grouped(view.report_data.curves, [](const results::Curve& curve) {
    return static_cast<char>('0' + static_cast<int>(curve.kind)) + curve.group;
  });
  std::erase_if(groups, [&](const auto& group) { return group[0]->kind != kind; });
  std::size_t total = 0;
  for (const auto& group : groups) total += group.size();
  const std::size_t each = total <= count ? total : std::max<std::size_t>(count / groups.size(), 1);
  std::vector<const results::Curve*> chosen;
  for (const auto& group : groups) {
    for (const std::size_t i : spread(group.size(), std::min(each, count - chosen.size()))) {
      chosen.push_back(group[i]);
    }
  }
  omitted = view.omission(chosen.size(), total, "curves",
                          groups.size() > count ? "the first" : "evenly spaced strata of each");
  return chosen;
}

Figure curve_figure(const View& view, Kind kind, Figure figure, std::size_t usual) {
  bool truth = false;
  bool threshold = false;
  for (const results::Curve* curve :
       choose_curves(view, kind, view.room.limit(usual), figure.omitted)) {
    Chart chart = time_chart(view, curve->name);
    // From zero, the depletion of a large compartment would look like a flat line.
    const Values& median = curve->band.q50;
    const auto ends = std::minmax_element(median.begin(), median.end());
    chart.y.with_zero = median.empty() || !(*ends.first > *ends.second / 2);
    add_band(chart, curve->times, curve->band);
    if (is_reproduction_number(*curve)) {
      chart.marks.push_back(horizontal_rule(1, reference_pen));
      threshold = true;
    }
    if (!curve->truth.empty()) {
      chart.marks.push_back(line_mark(curve->times, curve->truth, truth_pen));
      truth = true;
    }
    figure.charts.push_back(std::move(chart));
  }
  figure.size = panel_size_for(figure.charts.size());
  figure.legend = band_keys();
  if (truth) figure.legend.push_back({Shape::line, truth_pen, "true value"});
  if (threshold) figure.legend.push_back({Shape::line, reference_pen, "threshold of growth (1)"});
  return figure;
}

Figure curve_trajectories(const View& view, Kind kind, Figure figure) {
  figure.shown = view.is("prior") ? Shown::folded : Shown::as_file_only;
  if (view.room.is_page() && figure.shown == Shown::as_file_only) return figure;
  const auto curves = choose_curves(view, kind, view.room.limit(9), figure.omitted);
  for (const results::Curve* curve : curves) {
    if (curve->trajectories.empty()) continue;
    Chart chart = time_chart(view, curve->name);
    add_trajectories(chart, curve->times, curve->trajectories,
                     trajectory_count(view, curves.size(), curve->times.size()));
    figure.charts.push_back(std::move(chart));
  }
  figure.size = panel_size_for(figure.charts.size());
  figure.legend = trajectory_keys();
  return figure;
}

}  // namespace

Section curves_section(const View& view) {
  const std::string source = view.is("prior") ? "From the priors alone." : "From the fitted model.";
  Figure flows{"flows", "Flows", "The amount moving per unit of time. " + source};
  flows.shown = Shown::folded;
  return {"curves",
          "Over time",
          {curve_figure(view, Kind::reported, {"curves", "Reported curves", source}, 18),
           curve_figure(view, Kind::compartment,
                        {"compartments", "Compartments",
                         "The size of each compartment. " + source +
                             "  Each has its own scale, which may not start at zero."},
                        18),
           curve_figure(view, Kind::flow, flows, 12),
           curve_trajectories(
               view, Kind::reported,
               {"curve-simulations", "Single simulations of the reported curves", source}),
           curve_trajectories(
               view, Kind::compartment,
               {"compartment-simulations", "Single simulations of the compartments", source})}};
}

}  // namespace kermack::report
