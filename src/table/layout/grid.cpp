#include "table/layout/grid.hpp"

#include <algorithm>

#include "table/limits.hpp"
#include "table/unicode.hpp"

namespace kermack::table {

static_assert(max_unpacked_bytes < (1U << 30U), "a cell's length has 30 bits");

Grid::Grid(std::shared_ptr<const Source> source, char separator, std::size_t from,
           std::size_t most_records)
    : source_(std::move(source)), separator_(separator) {
  const std::string& text = source_->text;
  if (most_records == std::numeric_limits<std::size_t>::max()) reserve(from);
  for (std::size_t at = from; at < text.size() && records() < most_records; ++at) {
    while (true) {
      check_table_size(source_->name, records() + 1, cells_.size() + 1);
      check_table_width(source_->name, cells_.size() + 1 - starts_.back());
      at = skip_padding(at);
      const std::size_t end = text[at] == '"' ? take_quoted(at) : std::string::npos;
      at = end != std::string::npos ? end : take_plain(at);
      if (separator_ == ' ' && text[skip_padding(at)] == '\n') at = skip_padding(at);
      if (at == text.size() || text[at] == '\n') break;
      ++at;
    }
    starts_.push_back(static_cast<std::uint32_t>(cells_.size()));
  }
}

void Grid::reserve(std::size_t from) {
  const std::string& text = source_->text;
  std::size_t lines = 0;
  std::size_t cells = 0;
  bool in_quotes = false;
  for (std::size_t at = from; at < text.size(); ++at) {
    in_quotes = in_quotes != (text[at] == '"');
    if (in_quotes) continue;
    const bool separates = text[at] == separator_ && (separator_ != ' ' || text[at + 1] != ' ');
    lines += text[at] == '\n' ? 1 : 0;
    cells += text[at] == '\n' || separates ? 1 : 0;
  }
  check_table_size(source_->name, lines, cells);
  starts_.reserve(lines + 2);
  cells_.reserve(cells + 1);
}

std::size_t Grid::skip_padding(std::size_t at) const {
  const std::string& text = source_->text;
  while (text[at] == ' ' || (text[at] == '\t' && separator_ != '\t')) ++at;
  return at;
}

std::size_t Grid::take_quoted(std::size_t at) {
  const std::string& text = source_->text;
  bool escaped = false;
  std::size_t close = text.find('"', at + 1);
  while (close != std::string::npos && text[close + 1] == '"') {
    escaped = true;
    close = text.find('"', close + 2);
  }
  if (close == std::string::npos) return close;
  const std::size_t end = separator_ == ' ' ? close + 1 : skip_padding(close + 1);
  if (end < text.size() && text[end] != separator_ && text[end] != '\n') return std::string::npos;

  const std::string_view inside = std::string_view(text).substr(at + 1, close - at - 1);
  if (inside.find('\n') != std::string_view::npos &&
      (multiline_.empty() || multiline_.back() != records())) {
    multiline_.push_back(records());
  }
  add(trim(inside), true, escaped);
  return end;
}

std::size_t Grid::take_plain(std::size_t at) {
  const std::string_view text = source_->text;
  std::size_t end = at;
  while (end < text.size() && text[end] != separator_ && text[end] != '\n') ++end;
  add(trim(text.substr(at, end - at)), false, false);
  return end;
}

void Grid::add(std::string_view text, bool quoted, bool escaped) {
  const auto offset = static_cast<std::uint32_t>(text.data() - source_->text.data());
  cells_.push_back({offset, static_cast<std::uint32_t>(text.size()), quoted, escaped});
  if (!escaped) return;
  std::string& plain = unescaped_[offset];
  for (std::size_t i = 0; i < text.size(); i += text[i] == '"' ? 2 : 1) plain += text[i];
}

bool Grid::blank(std::size_t record) const {
  return std::all_of(cells_.begin() + starts_[record], cells_.begin() + starts_[record + 1],
                     [](Cell cell) { return cell.length == 0; });
}

Location Grid::where(std::size_t record, std::size_t field) const {
  const Cell cell = cells_[starts_[record] + std::min(field, width(record) - 1)];
  return {source_, cell.offset, cell.length};
}

Location Grid::where(std::size_t record) const {
  const std::string_view text = source_->text;
  const Cell last = cells_[starts_[record + 1] - 1];
  const std::size_t from = text.substr(0, cells_[starts_[record]].offset).rfind('\n') + 1;
  return {source_, from, std::min(text.find('\n', last.offset + last.length), text.size()) - from};
}

std::string_view Grid::lines(std::size_t record) const {
  const Location place = where(record);
  return std::string_view(source_->text).substr(place.offset, place.length);
}

}  // namespace kermack::table
