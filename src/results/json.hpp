// JSON values, for parameter points and for results.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace kermack::results {

/// An object keeps the order of its members.
class Json {
 public:
  enum class Kind : std::uint8_t { null, flag, number, count, text, list, object };

  Json() = default;
  Json(bool flag) : kind_(Kind::flag), count_(flag ? 1 : 0) {}
  Json(double number) : kind_(Kind::number), number_(number) {}
  Json(std::uint64_t count) : kind_(Kind::count), count_(count) {}
  Json(std::string text) : kind_(Kind::text), text_(std::move(text)) {}
  Json(std::string_view text) : Json(std::string(text)) {}
  Json(const char* text) : Json(std::string(text)) {}
  Json(const std::vector<std::string>& texts);
  static Json list();
  static Json object();

  /// Throws an InputError that names the file `name` if the text is not JSON or repeats a key.
  static Json parse(const std::string& name, const std::string& text);
  /// Returns indented text with a final newline. A number that is not finite is written as null.
  [[nodiscard]] std::string dump() const;

  Json& add(Json item);
  Json& set(std::string key, Json item);

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_number() const { return kind_ == Kind::number || kind_ == Kind::count; }
  [[nodiscard]] bool flag() const { return count_ != 0; }
  /// Returns NaN for anything but a number.
  [[nodiscard]] double number() const;
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  /// Returns the items of a list or an object. An object has one of `keys` for each item.
  [[nodiscard]] const std::vector<Json>& items() const { return items_; }
  [[nodiscard]] const std::vector<std::string>& keys() const { return keys_; }
  /// Returns a null value if there is no such member.
  [[nodiscard]] const Json& operator[](std::string_view key) const;

 private:
  Kind kind_ = Kind::null;
  double number_ = 0;
  std::uint64_t count_ = 0;
  std::string text_;
  std::vector<std::string> keys_;
  std::vector<Json> items_;
};

}  // namespace kermack::results
