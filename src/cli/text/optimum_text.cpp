#include "cli/text/optimum_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/terminal.hpp"
#include "cli/text/results_text.hpp"
#include "engine/words.hpp"

namespace kermack::cli {
namespace {

using results::Optimisation;
using results::PointEstimate;

std::string rounded_or_dash(double value, int digits) {
  return std::isnan(value) ? "-" : engine::rounded(value, digits);
}

std::string optima_text(const Optimisation& found, const std::vector<std::size_t>& rows) {
  constexpr std::size_t most_optima = 5;
  if (found.optima.size() < 2) return "";
  std::vector<std::vector<std::string>> lines{{"optimum"}, {"log density"}, {"climbs"}};
  for (const std::size_t v : rows) lines.push_back({found.estimates[v].name});
  for (std::size_t i = 0; i < std::min(found.optima.size(), most_optima); ++i) {
    const results::Peak& peak = found.optima[i];
    lines[0].push_back(std::to_string(i + 1));
    lines[1].push_back(fmt::format("{:.2f}", peak.log_density));
    lines[2].push_back(std::to_string(peak.climbs));
    for (std::size_t r = 0; r < rows.size(); ++r) {
      lines[r + 3].push_back(
          rounded_or_dash(rows[r] < peak.values.size() ? peak.values[rows[r]] : NAN, 3));
    }
  }
  TextTable table(lines[0]);
  for (std::size_t i = 1; i < lines.size(); ++i) table.add(lines[i]);
  if (found.optima.size() <= most_optima) return table.str();
  return table.str() + fmt::format("All {} optima are in optima.csv.\n\n", found.optima.size());
}

}  // namespace

std::string optimum_text(const Optimisation& found, std::size_t most_rows) {
  constexpr std::size_t most_compared = 12;
  TextTable table({"variable", "estimate", "se", "2.5%", "97.5%", "from"});
  std::vector<std::size_t> rows;
  for (std::size_t v = 0; v < found.estimates.size(); ++v) {
    const PointEstimate& each = found.estimates[v];
    if (std::isnan(each.value)) continue;
    rows.push_back(v);
    if (rows.size() > most_rows) continue;
    const int digits = digits_for(each.value, each.se);
    table.add({each.name, rounded_or_dash(each.value, digits), rounded_or_dash(each.se, 2),
               rounded_or_dash(each.lower, digits), rounded_or_dash(each.upper, digits),
               each.interval.empty() ? "-" : each.interval});
  }
  const std::string text = table.str() + rows_left_out(rows.size(), most_rows, "estimates.csv");
  rows.resize(std::min(rows.size(), most_compared));
  return text + optima_text(found, rows) +
         fmt::format("The log {} at the estimate is {:.3f}.\n",
                     found.mle ? "likelihood" : "prior plus log likelihood", found.log_density);
}

}  // namespace kermack::cli
