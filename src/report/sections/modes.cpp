// The modes of a posterior, side by side.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/plot/numbers.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

double value_in_mode(const results::Mode& mode, const std::string& name) {
  const auto place = std::find(mode.names.begin(), mode.names.end(), name) - mode.names.begin();
  return value_at(mode.values, static_cast<std::size_t>(place));
}

}  // namespace

Section modes_section(const View& view) {
  Section section{"modes", "More than one explanation"};
  const std::vector<results::Mode>& modes = view.report_data.modes;
  if (modes.size() < 2) return section;
  section.blocks.emplace_back(
      Paragraph{"Separate sets of values (modes) each explain the data. The estimates on this page "
                "come only from the modes that the chains visited."});
  Values weights;
  for (const results::Mode& mode : modes) weights.push_back(mode.sampled ? 2 : mode.share);
  const std::vector<std::size_t> shown = greatest(weights, 6);

  Table table;
  table.columns = {{"quantity", Column::Kind::name}};
  table.rows = {{{"share of the posterior"}}, {{"log density"}}};
  for (const std::size_t i : shown) {
    table.columns.push_back(
        {fmt::format("mode {} ({})", i + 1, modes[i].sampled ? "visited" : "missed")});
    table.rows[0].push_back({percent_text(modes[i].share)});
    table.rows[1].push_back({fixed_text(modes[i].log_density, 1)});
  }
  const std::vector<std::string>& names = modes[0].names;
  Values contrasts;
  for (const std::string& name : names) {
    const double one = value_in_mode(modes[0], name);
    const double other = value_in_mode(modes[1], name);
    contrasts.push_back(std::abs(one - other) / (std::abs(one) + std::abs(other)));
  }
  const std::vector<std::size_t> rows = greatest(contrasts, 30);
  for (const std::size_t row : rows) {
    table.rows.push_back({{names[row]}});
    for (const std::size_t i : shown) {
      table.rows.back().push_back({number_text(value_in_mode(modes[i], names[row]))});
    }
  }
  if (rows.size() < names.size() || shown.size() < modes.size()) {
    table.omitted = fmt::format(
        "Showing {} of {} modes, the largest, and {} of {} quantities, those that differ most.",
        shown.size(), modes.size(), rows.size(), names.size());
  }
  section.blocks.emplace_back(std::move(table));
  return section;
}

}  // namespace kermack::report
