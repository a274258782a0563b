#include "analysis/range/remark.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "engine/engine.hpp"
#include "engine/words.hpp"
#include "table/date.hpp"

namespace kermack::analysis {

Problem Remark::as_problem() const {
  return {where, finding.message + " " + finding.evidence, finding.advice};
}

results::Finding Remark::as_finding() const {
  results::Finding made = finding;
  if (where.source && !is_note()) {
    made.evidence += fmt::format(" See line {} of {}.", where.line(),
                                 std::filesystem::path(where.source->name).filename().string());
  }
  return made;
}

std::string moment_text(const model::Definition& definition, double time) {
  if (definition.start_date) {
    return table::format_date(std::floor(*definition.start_date + time + 1e-9));
  }
  // Three decimals place a time that is given in years, and one is enough for days.
  const double elapsed = std::abs(time - definition.start);
  const double scale = elapsed >= 10 ? 10 : elapsed >= 0.1 ? 1e3 : 1e9;
  return fmt::format("t = {:.10g}", std::round(time * scale) / scale + 0.0);
}

std::string at_moment(const model::Definition& definition, double time) {
  return (definition.start_date ? "on " : "at ") + moment_text(definition, time);
}

std::string basis_text(const model::Definition& definition, Basis basis, std::size_t found,
                       std::size_t tried) {
  if (definition.parameters.empty() || basis == Basis::given) return "";
  if (basis == Basis::estimate) return " This holds at the estimate.";
  if (basis == Basis::medians) {
    return fmt::format(" This holds at {}.",
                       engine::engine_of(definition)->wording().central_point);
  }
  return fmt::format(" This holds in {} of {}.",
                     engine::percent(static_cast<double>(found) / static_cast<double>(tried)),
                     engine::counted(tried, basis == Basis::prior ? "prior draw" : "draw"));
}

double middle_value(std::vector<double> values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace kermack::analysis
