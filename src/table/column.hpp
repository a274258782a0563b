// Reading one column as numbers or as times, where a cell's meaning depends on the others.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "table/layout/grid.hpp"
#include "table/table.hpp"

namespace kermack::table {

/// One field of a table's records.
struct Column {
  const Grid& grid;
  std::span<const std::uint32_t> records;
  std::size_t field;
  /// In a workbook, unquoted cells are stored numbers, which are written with a decimal point.
  bool workbook;

  [[nodiscard]] std::size_t rows() const { return records.size(); }
  [[nodiscard]] std::string_view text(std::size_t row) const {
    return grid.text(records[row], field);
  }
  [[nodiscard]] Location where(std::size_t row) const { return grid.where(records[row], field); }
  [[nodiscard]] bool stored_number(std::size_t row) const {
    return workbook && !grid.quoted(records[row], field);
  }
};

/// Returns the decimal mark of each column ('.' or ','), or 0 where the table does not settle it. A
/// column's own cells decide first, then the other columns of numbers.
std::vector<char> find_decimal_marks(std::span<const Column> columns);

/// Missing cells give NaN. With a `decimal` of 0, a cell that could be read in two ways is an
/// error.
std::vector<double> read_numbers(const Column& column, char decimal);
std::vector<Bounds> read_bounds(const Column& column, char decimal);

/// `dates` is the value of `ReadOptions::dates`.
Times read_times(const Column& column, char decimal, const std::string& dates,
                 bool counts_from_1904);

}  // namespace kermack::table
