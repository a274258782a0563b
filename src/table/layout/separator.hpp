// Finding what separates a file's cells.
#pragma once

#include <memory>
#include <string>

#include "table/layout/grid.hpp"

namespace kermack::table {

/// Splits at the separator that a first line `sep=;` declares, else at the one that fits best.
Grid split_cells(const std::shared_ptr<const Source>& source);

/// Returns words such as "separated by commas".
std::string describe_separator(char separator);

}  // namespace kermack::table
