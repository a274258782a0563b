#include "table/layout/record_shape.hpp"

#include <algorithm>
#include <array>

#include "table/number.hpp"
#include "table/unicode.hpp"
#include "table/written_date.hpp"

namespace kermack::table {

bool is_value(std::string_view text) {
  return !text.empty() && (is_missing(text) || is_number(text) || scan_date(text));
}

bool is_remark(std::string_view text) {
  constexpr std::array<std::string_view, 9> openings{"*",       "#",        "```",   "©",     "†",
                                                     "source ", "sources ", "note ", "notes "};
  const std::string folded = fold_case(text.substr(0, text.find(' '))) + ' ';
  return text.ends_with(':') || text.find(": ") != std::string_view::npos ||
         std::count(text.begin(), text.end(), ' ') >= 6 ||
         std::any_of(openings.begin(), openings.end(),
                     [&](std::string_view opening) { return folded.starts_with(opening); });
}

RecordShape::RecordShape(const Grid& grid, std::size_t record) : width(grid.width(record)) {
  for (std::size_t field = 0; field < width; ++field) {
    const std::string_view text = grid.text(record, field);
    if (text.empty()) continue;
    values += is_value(text) ? 1 : 0;
    if (filled++ > 0) continue;
    first = field;
    label = text;
    worded = values == 0;
    comment = worded && (text.starts_with('#') || text.starts_with("```"));
  }
  const std::string_view line = grid.lines(record);
  const std::string_view sentence = line.substr(0, line.find_last_not_of(grid.separator()) + 1);
  prose = filled > 1 && (grid.separator() == ',' || grid.separator() == ';');
  for (std::size_t i = 0; prose && i < sentence.size(); ++i) {
    prose = sentence[i] != grid.separator() || sentence[i + 1] == ' ';
  }
}

}  // namespace kermack::table
