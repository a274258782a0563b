// The one place that decodes users' text, model files and tables alike.
#pragma once

#include <memory>
#include <string>

#include "support/error.hpp"

namespace kermack::table {

/// Returns a file's text as UTF-8 with `\n` line endings, named by `path`. The file may be UTF-8 or
/// UTF-16 (with or without a byte-order mark) or Windows-1252, and may be packed with gzip. A
/// missing file, a folder, binary content or a file past the size limit is an InputError.
std::shared_ptr<const Source> read_text(const std::string& path);

struct Decoded {
  std::shared_ptr<const Source> source;
  /// This names the encoding in words, such as "UTF-16LE, packed with gzip".
  std::string encoding;
};

/// Decodes bytes that are already in memory, as `read_text` does.
Decoded decode_text(const std::string& name, std::string bytes);

}  // namespace kermack::table
