#include "results/record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "support/error.hpp"

namespace kermack::results {
namespace {

const Settings::Value* find_setting(const Settings& settings, std::string_view name) {
  for (const auto& entry : settings.entries()) {
    if (entry.first == name) return &entry.second;
  }
  return nullptr;
}

template <typename Type>
std::optional<Type> typed_setting(const Settings& settings, std::string_view name) {
  const Settings::Value* value = find_setting(settings, name);
  if (value == nullptr) return std::nullopt;
  if (const Type* typed = std::get_if<Type>(value)) return *typed;
  throw InputError(
      fmt::format("the run is damaged: the setting `{}` in run.json has the wrong type", name));
}

}  // namespace

void Settings::set(const std::string& name, Value value) {
  const auto old = std::find_if(entries_.begin(), entries_.end(),
                                [&](const auto& entry) { return entry.first == name; });
  if (old == entries_.end()) {
    entries_.emplace_back(name, std::move(value));
  } else {
    old->second = std::move(value);
  }
}

std::optional<bool> Settings::flag(std::string_view name) const {
  return typed_setting<bool>(*this, name);
}

std::optional<std::int64_t> Settings::integer(std::string_view name) const {
  return typed_setting<std::int64_t>(*this, name);
}

std::optional<double> Settings::number(std::string_view name) const {
  const Value* value = find_setting(*this, name);
  if (const auto* whole = std::get_if<std::int64_t>(value)) return static_cast<double>(*whole);
  const auto* word = std::get_if<std::string>(value);
  if (word != nullptr && (*word == "Inf" || *word == "-Inf" || *word == "NaN")) {
    return std::strtod(word->c_str(), nullptr);
  }
  return typed_setting<double>(*this, name);
}

std::optional<std::string> Settings::text(std::string_view name) const {
  return typed_setting<std::string>(*this, name);
}

std::optional<Settings::Pairs> Settings::pairs(std::string_view name) const {
  return typed_setting<Pairs>(*this, name);
}

std::string_view name(Verdict verdict) {
  constexpr std::array<std::string_view, 3> names{"ok", "warning", "unreliable"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view name(Severity severity) {
  constexpr std::array<std::string_view, 3> names{"note", "warning", "unreliable"};
  return names.at(static_cast<std::size_t>(severity));
}

std::string program_version() {
  return KERMACK_VERSION;
}

}  // namespace kermack::results
