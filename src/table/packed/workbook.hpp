// One sheet of an .xlsx workbook as comma-separated text, to be read like any other table.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace kermack::table {

inline bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04");
}

struct Sheet {
  /// Line n is the sheet's row n. Text is quoted; numbers and ISO dates are not.
  std::shared_ptr<const Source> source;
  std::string name;
  bool counts_from_1904 = false;
};

/// `sheet` may be empty if only one visible sheet holds data, or only one holds anything.
Sheet read_sheet(const std::string& path, std::string_view bytes, const std::string& sheet);

}  // namespace kermack::table
