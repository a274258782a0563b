#include "table/layout/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "table/number.hpp"
#include "table/unicode.hpp"
#include "table/written_date.hpp"

namespace kermack::table {
namespace {

class FieldSearch {
 public:
  FieldSearch(const Grid& grid, std::size_t header, std::span<const std::uint32_t> rows)
      : grid_(grid), header_(header), rows_(rows), named_(grid.width(header)) {
    while (grid.text(header, named_ - 1).empty()) --named_;
    shift_ = has_unheaded_row_names() ? 1 : 0;
  }

  std::vector<Field> find(std::vector<std::string>& notes) const {
    refuse_ragged_rows();
    std::vector<Field> fields;
    if (shift_ == 1) fields.push_back({"", 0, 0});
    for (std::size_t field = 0; field < grid_.width(header_); ++field) {
      const std::string_view name = grid_.text(header_, field);
      if (name.empty() && is_empty(field + shift_)) continue;
      if (field < named_) {
        fields.push_back({std::string(name), field, field + shift_});
      } else {
        notes.push_back(fmt::format("skipped column {}, which has no name", field + 1));
      }
    }
    if (begins_with_row_names(fields)) {
      fields.erase(fields.begin());
      notes.emplace_back("skipped the first column, which holds row names");
    }
    return fields;
  }

 private:
  template <typename Test>
  [[nodiscard]] bool all_rows(Test test) const {
    return std::all_of(rows_.begin(), rows_.end(), test);
  }

  [[nodiscard]] bool is_empty(std::size_t field) const {
    return all_rows([&](std::size_t row) { return grid_.text(row, field).empty(); });
  }

  [[nodiscard]] bool is_distinct(std::size_t field) const {
    std::unordered_set<std::string_view> seen;
    return all_rows([&](std::size_t row) { return seen.insert(grid_.text(row, field)).second; });
  }

  /// Whether the names from `from` on are the labels in `field`, as in a square matrix. R puts an
  /// `X` or `V` before a name that is a number.
  [[nodiscard]] bool names_are_labels(std::size_t from, std::size_t field) const {
    if (rows_.size() + from != named_) return false;
    std::unordered_set<std::string_view> names;
    for (std::size_t i = from; i < named_; ++i) {
      const std::string_view name = grid_.text(header_, i);
      names.insert(name);
      if (name.starts_with('X') || name.starts_with('V')) names.insert(name.substr(1));
    }
    return all_rows([&](std::size_t row) { return names.contains(grid_.text(row, field)); });
  }

  /// R's `write.table` gives row names no cell in the header. A header that lacks its last name,
  /// or unquoted decimal commas, look much the same, so more evidence is needed.
  [[nodiscard]] bool has_unheaded_row_names() const {
    const std::size_t width = grid_.width(header_) + 1;
    if (!all_rows([&](std::size_t row) { return grid_.width(row) == width; }) ||
        is_empty(width - 1)) {
      return false;
    }
    if (names_are_labels(0, 0) || numbers_rows_of_series()) return true;
    const auto whole = [&](std::size_t row) { return is_whole(grid_.text(row, 0)); };
    const auto quoted = [&](std::size_t row) { return grid_.quoted(row, 0); };
    const auto then_quoted = [&](std::size_t row) { return grid_.quoted(row, width - 1); };
    const auto then_text = [&](std::size_t row) { return !is_number(grid_.text(row, 1)); };
    return all_rows(whole) && is_distinct(0) &&
           ((all_rows(quoted) && !all_rows(then_quoted)) ||
            ((all_rows(quoted) || grid_.separator() != ',') && all_rows(then_text)));
  }

  /// Whether the first field counts from 1, and the second holds dates or evenly rising times.
  [[nodiscard]] bool numbers_rows_of_series() const {
    if (rows_.size() < 3) return false;
    const auto time = [&](std::size_t i) {
      return parse_number(grid_.text(rows_[i], 1), '.').value_or(NAN);
    };
    const double step = time(1) - time(0);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (grid_.text(rows_[i], 0) != std::to_string(i + 1)) return false;
      // With commas, `1,1,5` and `2,2,5` may be decimals.
      const bool even = step > 0 && time(i) == time(0) + step * static_cast<double>(i) &&
                        (grid_.separator() != ',' || grid_.width(header_) > 2 || rows_.size() > 5);
      if (!even && !scan_date(grid_.text(rows_[i], 1))) return false;
    }
    return true;
  }

  static bool is_whole(std::string_view text) {
    return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
  }

  /// What R and pandas write by default, and what that becomes when it is read and saved again.
  [[nodiscard]] bool begins_with_row_names(const std::vector<Field>& fields) const {
    if (fields.size() < 3 || rows_.empty()) return false;
    const std::string& name = fields[0].name;
    if (!name.empty() && name != "X" && name != "...1" && name != "Unnamed: 0") return false;
    if (names_are_labels(fields[1].header, fields[0].row)) return false;
    const auto label = [&](std::size_t row) { return grid_.text(row, fields[0].row); };
    if (all_rows([&](std::size_t row) { return label(row) == grid_.text(row, fields[1].row); })) {
      return name.empty();
    }
    const bool numbered_columns =
        std::all_of(fields.begin() + 1, fields.end(),
                    [](const Field& field) { return is_digit(field.name[0]); });
    if (numbered_columns || (name == "X" && label(rows_[0]) != "1")) return false;
    return all_rows([&](std::size_t row) { return is_whole(label(row)); }) &&
           (name != "X" || is_distinct(fields[0].row));
  }

  /// A row may leave out the header's empty cells. It may have more, all empty, only if every row
  /// does: one longer row is what `1,234` before an empty last cell looks like.
  void refuse_ragged_rows() const {
    const std::size_t most = grid_.width(header_) + shift_;
    const bool alike =
        all_rows([&](std::size_t row) { return grid_.width(row) == grid_.width(rows_[0]); });
    for (const std::uint32_t row : rows_) {
      const std::size_t width = grid_.width(row);
      bool fits = width >= named_ + shift_ && (width <= most || alike);
      for (std::size_t field = most; fits && field < width; ++field) {
        fits = grid_.text(row, field).empty();
      }
      if (fits) continue;
      throw InputError(
          width > most ? grid_.where(row, most) : grid_.where(row),
          fmt::format("this row has {} cell{}, but the header on line {} has {}", width,
                      width == 1 ? "" : "s", grid_.where(header_).line(), named_),
          width > most ? "put quotes around a cell that holds the separator, or name the column"
                       : "give each column a cell, empty if nothing was observed");
    }
  }

  const Grid& grid_;
  std::size_t header_;
  std::span<const std::uint32_t> rows_;
  std::size_t named_;  ///< cells of the header, up to its last name
  std::size_t shift_ = 0;
};

}  // namespace

std::vector<Field> find_fields(const Grid& grid, std::size_t header,
                               std::span<const std::uint32_t> rows,
                               std::vector<std::string>& notes) {
  return FieldSearch(grid, header, rows).find(notes);
}

}  // namespace kermack::table
