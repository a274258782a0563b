// Writing CSV.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "table/file.hpp"

namespace kermack::table {

/// Appends the shortest text that reads back as exactly `value`, or rounds to `digits` significant
/// digits if that is not 0. Whole numbers below 1e15 have no exponent when `digits` is 0. `NaN`,
/// `Inf` and `-Inf` are spelled so that both R and Python read them.
void append_number(std::string& text, double value, int digits = 0);

/// Builds a CSV file in memory, cell by cell: `csv.text("R0").number(3.2).end_row()`.
class CsvWriter {
 public:
  /// `digits` applies to every number, as in `append_number`.
  explicit CsvWriter(int digits = 0) : digits_(digits) {}

  /// Adds a cell, quoted where needed. Text that a spreadsheet would run as a formula (it begins
  /// with `=`, `+`, `-` or `@`, and is not a plain number) gets a `'` in front.
  CsvWriter& text(std::string_view cell);
  CsvWriter& texts(std::span<const std::string> cells);
  /// Adds a number that is already spelled out, such as `-1,5`. It is quoted where needed, but
  /// never given a `'`.
  CsvWriter& written_number(std::string_view cell);
  CsvWriter& number(double value);
  CsvWriter& numbers(std::span<const double> values);
  CsvWriter& end_row();

  [[nodiscard]] const std::string& str() const { return text_; }
  /// Writes the file atomically, and throws the errors of `write_file`.
  void save(const std::string& path) const { write_file(path, text_); }

 private:
  void begin_cell();
  CsvWriter& add_text(std::string_view cell, bool defused);

  std::string text_;
  int digits_;
  bool in_row_ = false;
};

/// Given a cell that a CSV reader returns, recovers the text that was passed to `CsvWriter::text`.
std::string_view restore_text(std::string_view cell);

}  // namespace kermack::table
