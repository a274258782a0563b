// Settings that are one of a few words.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace kermack::engine {

/// The words of an enumeration, in the order of its values.
template <class Enum, std::size_t Count = 3>
struct Choice {
  std::string_view subject;
  std::array<std::string_view, Count> words;

  [[nodiscard]] std::string name(Enum value) const {
    return std::string(words[static_cast<std::size_t>(value)]);
  }
  [[nodiscard]] Enum value(std::string_view word) const {
    const auto found = std::find(words.begin(), words.end(), word);
    if (found != words.end()) return static_cast<Enum>(found - words.begin());
    std::string all;
    for (std::size_t i = 0; i < Count; ++i) {
      all += fmt::format("{}`{}`", i == 0 ? "" : (i + 1 < Count ? ", " : " or "), words[i]);
    }
    throw InputError(fmt::format("the {} must be {}, not `{}`", subject, all, word));
  }
};

}  // namespace kermack::engine
