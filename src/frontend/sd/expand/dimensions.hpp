// Array dimensions with their subranges written out, and the mappings between dimensions.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/sd/read/drawing.hpp"

namespace kermack::sd {

struct Dimension {
  std::string name;
  std::size_t number = 0;
  std::vector<std::string> levels;
  std::vector<std::string> keys;
  /// This gives each element's position, by its key. A key is the `name_key` of a level.
  std::map<std::string, std::size_t> places;
  /// There is an entry for each dimension that this one maps to. It takes a key of that dimension
  /// to a position in this one.
  std::vector<std::pair<const Dimension*, std::map<std::string, std::size_t>>> mappings;

  [[nodiscard]] std::optional<std::size_t> find(const std::string& key) const;
  [[nodiscard]] bool holds(const std::vector<std::string>& others) const;
};

/// A dimension fixed at one of its elements, while an equation is being expanded.
struct Binding {
  const Dimension* dimension;
  std::size_t place = 0;
  /// Whether a function such as SUM binds the dimension, and not the equation's left side.
  bool reduced = false;

  [[nodiscard]] const std::string& key() const { return dimension->keys[place]; }
};

class Dimensions {
 public:
  explicit Dimensions(const Drawing& drawing);

  [[nodiscard]] const std::deque<Dimension>& all() const { return all_; }
  /// `find` returns null for an unknown name, and `named` throws InputError.
  [[nodiscard]] const Dimension* find(const std::string& name) const;
  [[nodiscard]] const Dimension& named(const std::string& name, const Location& where) const;
  [[nodiscard]] const Dimension* smallest_holding(const std::vector<std::string>& keys) const;
  /// Returns an element's position, counted from 1, in the largest dimension that has it.
  [[nodiscard]] std::optional<double> ordinal(const std::string& key) const;
  /// Returns the elements from one position to another, as a dimension that is not listed in `all`.
  const Dimension& part(const Dimension& whole, std::size_t first, std::size_t last);

 private:
  void fill(const Drawing& drawing, Dimension& into, std::size_t from, std::size_t depth);
  void add_mapping(Dimension& from, const Mapping& mapping, const Location& where) const;

  std::deque<Dimension> all_;
  std::map<std::string, Dimension> parts_;
  std::map<std::string, std::size_t> numbers_;
};

/// Returns the position in `wanted` that the bindings determine, whether directly, by a mapping or
/// by shared elements. Where the same dimension is bound several times, `occurrence` picks one,
/// counting from the first.
std::optional<std::size_t> bound_place(const Dimension& wanted,
                                       const std::vector<Binding>& bindings, bool reduced,
                                       std::size_t occurrence = 0);
/// Moves to the next combination of elements, with the last binding running fastest. Returns false
/// after the last combination.
bool advance(std::vector<Binding>& bindings, std::size_t first = 0);

}  // namespace kermack::sd
