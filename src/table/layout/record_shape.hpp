// What one record of a grid looks like, as evidence of where the table begins and ends.
#pragma once

#include <cstddef>
#include <string_view>

#include "table/layout/grid.hpp"

namespace kermack::table {

/// How many records at the top of a file are searched for the separator and the header.
constexpr std::size_t sampled_records = 500;

/// Whether the text is a number, a date or a mark such as `NA`. Data hold these, and column names
/// do not.
bool is_value(std::string_view text);
/// Whether the text announces itself as a remark.
bool is_remark(std::string_view text);

struct RecordShape {
  RecordShape(const Grid& grid, std::size_t record);

  std::size_t width;
  /// This counts the cells that are not empty.
  std::size_t filled = 0;
  std::size_t values = 0;
  /// This is the index of the first cell that is not empty.
  std::size_t first = 0;
  /// This is the text of that first cell.
  std::string_view label;
  /// Whether the label is a word, as opposed to what `is_value` accepts.
  bool worded = false;
  /// Whether the label begins with `#`, or is a Markdown fence.
  bool comment = false;
  /// Whether a space follows each separator, as in a sentence.
  bool prose = false;
};

}  // namespace kermack::table
