// Numbers, times and lists as they appear in sentences.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "model/spec/definition.hpp"

namespace kermack::engine {

/// To `digits` significant digits, or to the unit if that is more, with an exponent only for very
/// large and very small numbers.
std::string rounded(double value, int digits = 3);
/// Never 0% or 100% for a share that is neither.
std::string percent(double share);
/// "1 draw", "2 draws".
std::string counted(std::size_t count, std::string_view noun, std::string_view plural = {});
/// "a, b and c", or "a, b and 4 more" past `most`.
std::string listed(std::span<const std::string> items, std::size_t most = 4);
/// The same, with each name in backticks.
std::string listed_names(std::span<const std::string> names, std::size_t most = 4);

/// A value of `t` as a date, if the model has dates, or else as a number.
std::string time_text(const model::Definition& definition, double time);
/// The inverse, for the text of the option `option`; a number is always a value of `t`.
double parse_time(const model::Definition& definition, const std::string& text,
                  std::string_view option);

}  // namespace kermack::engine
