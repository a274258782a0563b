// What one record of a grid looks like, as evidence of where the table begins and ends.
#pragma once

#include <cstddef>
#include <string_view>

#include "table/layout/grid.hpp"

namespace kermack::table {

/// How many records at the top of a file are searched for the separator and the header.
constexpr std::size_t sampled_records = 500;

/// A number, a date or a mark such as `NA`: what data hold and names do not.
bool is_value(std::string_view text);
/// Whether the text announces itself as a remark.
bool is_remark(std::string_view text);

struct RecordShape {
  RecordShape(const Grid& grid, std::size_t record);

  std::size_t width;
  std::size_t filled = 0;  ///< cells that are not empty
  std::size_t values = 0;
  std::size_t first = 0;   ///< the first field that is filled
  std::string_view label;  ///< its text
  bool worded = false;     ///< whether that is no value
  bool comment = false;    ///< whether it begins with `#`, or is a Markdown fence
  bool prose = false;      ///< whether a space follows each separator, as in a sentence
};

}  // namespace kermack::table
