// Names as system-dynamics tools compare and show them.
#pragma once

#include <string>
#include <string_view>

namespace kermack::sd {

/// Returns the name on one line, with single spaces. The two characters `\n` count as a line break.
std::string shown_name(std::string_view written);
/// Returns a key that is equal for names that differ only in case, quotes, spaces, underscores and
/// line breaks.
std::string name_key(std::string_view written);
/// Whether the file's ending is that of a Stella or Vensim model.
bool is_drawing(const std::string& path);

}  // namespace kermack::sd
