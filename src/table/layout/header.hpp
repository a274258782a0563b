// Finding the header among the titles and export details that may stand above it.
#pragma once

#include <cstddef>

#include "table/layout/grid.hpp"

namespace kermack::table {

/// Returns the record that names the columns. The grid must not be all blank. Data with no header
/// above them are an InputError.
std::size_t find_header(const Grid& grid);

}  // namespace kermack::table
