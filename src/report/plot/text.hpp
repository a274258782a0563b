// Users' text on its way into HTML or SVG: escaping it, and fitting it into a width.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace kermack::report {

/// Returns text that is safe as content and as a quoted attribute. What XML forbids (control
/// characters, bytes that are not UTF-8) and what would reorder the neighbouring text
/// (bidirectional overrides) becomes U+FFFD.
std::string escape(std::string_view text);

/// Estimates the width in pixels. It errs on the wide side, because the reader's font is unknown.
double text_width(std::string_view text, double font_size);
/// Cuts out the middle of a text that is wider than `width`, because names differ most at their
/// ends.
std::string shorten(std::string_view text, double font_size, double width);
/// Breaks the text at spaces into lines no wider than `width`.
std::vector<std::string> wrap(std::string_view text, double font_size, double width);

}  // namespace kermack::report
