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
  /// The name may be empty, as in the corner of a matrix.
  std::string name;
  /// This is the field's position in the header.
  std::size_t header;
  /// This is its position in each data row, which is one greater if R has written row names.
  std::size_t row;
};

/// Returns the table's columns, without empty ones and row numbers. A row with the wrong number of
/// cells is an InputError.
std::vector<Field> find_fields(const Grid& grid, std::size_t header,
                               std::span<const std::uint32_t> rows,
                               std::vector<std::string>& notes);

}  // namespace kermack::table
