// Comparing and trimming users' text, which is UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace kermack::table {

constexpr bool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}
/// Every byte outside ASCII counts as part of a letter.
constexpr bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
         static_cast<unsigned char>(letter) >= 0x80;
}

/// Returns the length in bytes of the text's first character, or 0 if that is not valid UTF-8.
std::size_t utf8_length(std::string_view text);
bool is_utf8(std::string_view text);
/// Removes spaces of any kind from both ends, no-break and zero-width ones included.
std::string_view trim(std::string_view text);
std::string fold_case(std::string_view text);
/// Joins letters and their separate accents, as macOS stores them, into single characters (NFC).
void compose_accents(std::string& text);
/// Returns the ASCII character that a typographic quote, dash, sign or space stands for. Any other
/// code point is returned unchanged.
char32_t plain_form(char32_t code);

struct Typed {
  std::string_view bytes;
  /// This is the ASCII form of a typographic character, and 0 for any other character.
  char plain;
};

/// Returns the first character of the text, which must not be empty.
Typed first_typed(std::string_view text);
/// Keeps the letters and digits of any script, turns `₀` into `0`, and replaces anything else with
/// an underscore.
std::string as_identifier(std::string_view text);
/// Returns the text in backticks for a message, on one line and cut short if it is long.
std::string cite(std::string_view text);

}  // namespace kermack::table
