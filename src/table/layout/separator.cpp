#include "table/layout/separator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "table/layout/record_shape.hpp"
#include "table/unicode.hpp"

namespace kermack::table {
namespace {

/// How well a separator does on the records of one width.
struct SeparatorFit {
  std::size_t values = 0;
  std::size_t records = 0;

  [[nodiscard]] bool beats(const SeparatorFit& other) const {
    return values > other.values || (values == 0 && other.values == 0 && records > other.records);
  }
};

/// Cells after a stronger separator do not count: a comma would find a value in `a;0,5`.
std::size_t count_values(const Grid& grid, std::size_t record) {
  std::size_t values = 0;
  for (std::size_t field = 0; field < grid.width(record); ++field) {
    const std::string_view text = grid.text(record, field);
    if (grid.separator() == ',' && !grid.quoted(record, field) &&
        text.find_first_of(";\t|") != std::string_view::npos) {
      break;
    }
    values += is_value(text) ? 1 : 0;
  }
  return values;
}

SeparatorFit fit_of(const Grid& grid) {
  std::map<std::size_t, SeparatorFit> by_width;
  std::size_t lines = 0;
  std::size_t split = 0;
  for (std::size_t record = 0; record < grid.records(); ++record) {
    if (grid.blank(record)) continue;
    ++lines;
    if (grid.width(record) == 1) continue;
    ++split;
    SeparatorFit& fit = by_width[grid.width(record)];
    fit.values += count_values(grid, record);
    ++fit.records;
  }
  SeparatorFit best;
  for (const auto& entry : by_width) {
    if (entry.second.beats(best)) best = entry.second;
  }
  return split >= std::min<std::size_t>(lines, 2) ? best : SeparatorFit{};
}

/// One name above values, which may hold decimal commas or spaces.
bool is_column_of_values(const Grid& lines) {
  if (lines.records() < 2 || lines.text(0, 0).find_first_of(",;\t|") != std::string_view::npos) {
    return false;
  }
  for (std::size_t record = 1; record < lines.records(); ++record) {
    if (!lines.blank(record) && !is_value(lines.text(record, 0))) return false;
  }
  return true;
}

char find_separator(const std::shared_ptr<const Source>& source) {
  const auto sample = [&](char separator) { return Grid(source, separator, 0, sampled_records); };
  const Grid words = sample(' ');
  const SeparatorFit spaced = fit_of(words);
  const bool spaces_fit = spaced.values >= std::max<std::size_t>(spaced.records, 2) - 1 &&
                          spaced.records * 4 >= (words.records() - 1) * 3;
  const bool named_alike = words.records() > 1 && words.width(0) == words.width(1);
  if (!(spaces_fit && named_alike) && is_column_of_values(sample(no_separator))) {
    return no_separator;
  }
  char best = no_separator;
  SeparatorFit best_fit;
  for (const char separator : {'\t', ';', '|', ','}) {
    const SeparatorFit fit = fit_of(sample(separator));
    if (!fit.beats(best_fit)) continue;
    best = separator;
    best_fit = fit;
  }
  return best == no_separator && spaces_fit ? ' ' : best;
}

}  // namespace

Grid split_cells(const std::shared_ptr<const Source>& source) {
  const std::string_view text = source->text;
  const std::string_view first_line = text.substr(0, text.find('\n'));
  const std::string_view hint = first_line.substr(first_line.starts_with('"') ? 1 : 0);
  if (hint.size() > 4 && fold_case(hint.substr(0, 4)) == "sep=" && !is_letter(hint[4]) &&
      hint[4] != '"' && hint.find_first_not_of(",;\t\" ", 5) == std::string_view::npos) {
    return {source, hint[4], first_line.size() + 1};
  }
  return {source, find_separator(source)};
}

std::string describe_separator(char separator) {
  switch (separator) {
    case no_separator:
      return "one column";
    case ',':
      return "separated by commas";
    case ';':
      return "separated by semicolons";
    case '\t':
      return "separated by tabs";
    case ' ':
      return "separated by spaces";
    default:
      return fmt::format("separated by `{}`", separator);
  }
}

}  // namespace kermack::table
