// Matching the header's names to the fields of the rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "table/layout/grid.hpp"

namespace kermack::table {

struct Field {
  std::string name;    ///< may be empty, as in the corner of a matrix
  std::size_t header;  ///< its position in the header
  std::size_t row;     ///< and in each row, which is one more after R's row names
};

/// The table's columns, without empty ones and row numbers. A ragged row is an InputError.
std::vector<Field> find_fields(const Grid& grid, std::size_t header,
                               std::span<const std::uint32_t> rows,
                               std::vector<std::string>& notes);

}  // namespace kermack::table
