// Delimited text split into records and cells, without interpreting them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "support/error.hpp"

namespace kermack::table {

/// With this as the separator, each line is one cell.
constexpr char no_separator = '\n';

/// Quoting follows RFC 4180. A quote that does not enclose a whole cell is an ordinary character.
/// With a space as the separator, a run of spaces counts as one. Each cell takes eight bytes of
/// memory besides its text.
class Grid {
 public:
  /// Splits the text from the offset `from`, and stops after `most_records`.
  Grid(std::shared_ptr<const Source> source, char separator, std::size_t from = 0,
       std::size_t most_records = std::numeric_limits<std::size_t>::max());

  [[nodiscard]] char separator() const { return separator_; }
  [[nodiscard]] std::size_t records() const { return starts_.size() - 1; }
  /// Returns the number of cells in a record, which is at least 1.
  [[nodiscard]] std::size_t width(std::size_t record) const {
    return starts_[record + 1] - starts_[record];
  }
  /// Returns the cell's text, unquoted and trimmed. It is empty past the record's end.
  [[nodiscard]] std::string_view text(std::size_t record, std::size_t field) const {
    if (field >= width(record)) return {};
    const Cell cell = cells_[starts_[record] + field];
    if (cell.escaped) return unescaped_.at(cell.offset);
    return {source_->text.data() + cell.offset, cell.length};
  }
  [[nodiscard]] bool quoted(std::size_t record, std::size_t field) const {
    return field < width(record) && cells_[starts_[record] + field].quoted;
  }
  [[nodiscard]] bool blank(std::size_t record) const;
  /// Returns the records in which a quoted cell runs over a line end, in order.
  [[nodiscard]] const std::vector<std::size_t>& multiline() const { return multiline_; }

  /// Returns the location of a cell. Past the record's end, it gives that of the last cell.
  [[nodiscard]] Location where(std::size_t record, std::size_t field) const;
  /// Returns a location that covers all of the record's lines.
  [[nodiscard]] Location where(std::size_t record) const;
  [[nodiscard]] std::string_view lines(std::size_t record) const;

 private:
  struct Cell {
    std::uint32_t offset;
    std::uint32_t length : 30;
    bool quoted : 1;
    /// Whether the cell holds doubled quotes, in which case its text is in `unescaped_`.
    bool escaped : 1;
  };

  /// Counts lines and cells first, so that a file past a limit is refused before it takes memory.
  void reserve(std::size_t from);
  /// Both return the offset of the separator or line end after the cell; the first returns npos
  /// if the cell is not properly quoted.
  std::size_t take_quoted(std::size_t at);
  std::size_t take_plain(std::size_t at);
  void add(std::string_view text, bool quoted, bool escaped);
  [[nodiscard]] std::size_t skip_padding(std::size_t at) const;

  std::shared_ptr<const Source> source_;
  char separator_;
  std::vector<Cell> cells_;
  /// This gives the index in `cells_` at which each record starts.
  std::vector<std::uint32_t> starts_{0};
  /// This holds the text of escaped cells, keyed by their offsets.
  std::unordered_map<std::uint32_t, std::string> unescaped_;
  std::vector<std::size_t> multiline_;
};

}  // namespace kermack::table
