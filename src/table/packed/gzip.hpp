// Unpacking gzip files.
#pragma once

#include <string>
#include <string_view>

#include "table/limits.hpp"

namespace kermack::table {

inline bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1F\x8B");
}

/// Damaged data, or more than `limit` bytes of it, is an InputError that names the file `name`.
std::string gunzip(const std::string& name, std::string_view bytes,
                   std::size_t limit = max_unpacked_bytes);

}  // namespace kermack::table
