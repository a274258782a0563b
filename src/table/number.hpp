// Numbers as people write them.
#pragma once

#include <optional>
#include <string_view>

namespace kermack::table {

/// Whether a cell is empty, or is one of the usual marks for "not observed".
bool is_missing(std::string_view text);

/// Reads a finite number whose decimal mark is `decimal` ('.' or ','). Thousands may be set off by
/// the other mark, by spaces or by apostrophes.
std::optional<double> parse_number(std::string_view text, char decimal);

/// Whether the text is a number with either decimal mark.
inline bool is_number(std::string_view text) {
  return parse_number(text, '.') || parse_number(text, ',');
}

/// A censored value as it is written: `<5`, `≥100` or `1-4`. An end that is missing is empty.
struct WrittenBounds {
  std::string_view low;
  std::string_view high;
  /// Whether the single end that is given is excluded, as in `<5`.
  bool strict = false;
};

/// Returns nullopt unless each end that is given is a number.
std::optional<WrittenBounds> scan_bounds(std::string_view text);

}  // namespace kermack::table
