// Telling the rows of data from the empty lines, comments, totals and notes among and below them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "table/layout/grid.hpp"

namespace kermack::table {

struct Body {
  std::vector<std::uint32_t> rows;  ///< the records that are data
  /// A line of words right below the header: units, or the names proper below their groups.
  std::optional<std::size_t> second_header;
};

/// Every record that is neither the header nor data is accounted for in `notes`.
Body find_rows(const Grid& grid, std::size_t header, std::vector<std::string>& notes);

}  // namespace kermack::table
