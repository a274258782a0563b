#include "table/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "table/column.hpp"
#include "table/file.hpp"
#include "table/layout/fields.hpp"
#include "table/layout/header.hpp"
#include "table/layout/rows.hpp"
#include "table/layout/separator.hpp"
#include "table/number.hpp"
#include "table/packed/workbook.hpp"
#include "table/text_file.hpp"
#include "table/unicode.hpp"
#include "table/writer.hpp"

namespace kermack::table {
namespace {

void check_options(const ReadOptions& options) {
  const std::string& dates = options.dates;
  if (!dates.empty() && dates != "dmy" && dates != "mdy" && dates != "ymd" && dates != "serial" &&
      dates != "ym" && dates != "none") {
    throw InputError(fmt::format("{} is not a value of `dates`", cite(dates)),
                     R"(write "dmy", "mdy", "ymd", "ym", "serial" or "none")");
  }
  if (!options.decimal.empty() && options.decimal != "." && options.decimal != ",") {
    throw InputError(fmt::format("{} is not a value of `decimal`", cite(options.decimal)),
                     R"(write "." or ",")");
  }
}

[[noreturn]] void refuse_empty(const std::string& path) {
  throw InputError(fmt::format("`{}` is empty", path));
}

/// A name without what differs between spellings. Marks between digits stay: `1-4` is not `14`.
std::string loose_name(std::string_view name) {
  const std::string folded = fold_case(name);
  std::string loose;
  bool parted = false;
  for (std::string_view rest = folded; !rest.empty();) {
    const char letter = rest.front();
    const bool joins_words = (letter == '.' || letter == '-') && !loose.empty() &&
                             is_letter(loose.back()) && rest.size() > 1 && is_letter(rest[1]);
    const bool gap = letter == ' ' || letter == '_' || letter == '\n' || letter == '\t' ||
                     joins_words || (letter == '#' && loose.empty()) || rest.starts_with("\u00A0");
    if (!gap && parted && is_digit(letter) && !loose.empty() && is_digit(loose.back())) {
      loose += ' ';
    }
    if (!gap) loose += letter;
    parted = gap;
    rest.remove_prefix(rest.starts_with("\u00A0") ? 2 : 1);
  }
  return loose;
}

}  // namespace

struct Table::Contents {
  Grid grid;
  std::vector<std::string> notes;
  bool workbook = false;
  bool counts_from_1904 = false;
  std::string dates;

  std::size_t header = 0;
  std::vector<std::uint32_t> rows;
  std::vector<Field> fields;
  std::vector<std::string> names;
  std::vector<std::string> loose_names;
  std::vector<std::string> second_names;  ///< loose too; none if the header has one line
  std::vector<char> decimals;

  static Contents open(const std::string& path, const ReadOptions& options) {
    std::string bytes = read_file(path);
    if (is_zip(bytes)) {
      const Sheet sheet = read_sheet(path, bytes, options.sheet);
      return {Grid(sheet.source, ','),
              {"workbook, sheet " + cite(sheet.name)},
              true,
              sheet.counts_from_1904};
    }
    const Decoded decoded = decode_text(path, std::move(bytes));
    if (decoded.source->text.find_first_not_of(",; \t\n") == std::string::npos) refuse_empty(path);
    Contents contents{split_cells(decoded.source)};
    contents.notes.push_back(decoded.encoding + ", " +
                             describe_separator(contents.grid.separator()));
    if (!options.sheet.empty()) contents.notes.emplace_back("no workbook, so `sheet` is not used");
    return contents;
  }

  [[nodiscard]] Column column(std::size_t index) const {
    return {grid, rows, fields[index].row, workbook};
  }

  void settle_decimals(const std::string& option) {
    std::vector<Column> columns;
    columns.reserve(fields.size());
    for (std::size_t i = 0; i < fields.size(); ++i) columns.push_back(column(i));
    decimals =
        option.empty() ? find_decimal_marks(columns) : std::vector<char>(fields.size(), option[0]);
    if (std::find(decimals.begin(), decimals.end(), ',') != decimals.end()) {
      notes.emplace_back("numbers have decimal commas");
    }
  }
};

Table Table::read(const std::string& path, const ReadOptions& options) {
  check_options(options);
  Contents contents = Contents::open(path, options);
  const Grid& grid = contents.grid;
  std::size_t first = 0;
  while (first < grid.records() && grid.blank(first)) ++first;
  if (first == grid.records()) refuse_empty(path);

  contents.dates = options.dates;
  contents.header = find_header(grid);
  Body body = find_rows(grid, contents.header, contents.notes);
  contents.rows = std::move(body.rows);
  contents.fields = find_fields(grid, contents.header, contents.rows, contents.notes);
  for (const Field& field : contents.fields) {
    contents.names.emplace_back(restore_text(field.name));
    contents.loose_names.push_back(loose_name(contents.names.back()));
    if (!body.second_header) continue;
    contents.second_names.push_back(loose_name(grid.text(*body.second_header, field.header)));
  }
  contents.settle_decimals(options.decimal);
  Table table;
  table.contents_ = std::make_shared<const Contents>(std::move(contents));
  return table;
}

std::size_t Table::rows() const {
  return contents_->rows.size();
}

const std::vector<std::string>& Table::columns() const {
  return contents_->names;
}

std::optional<std::size_t> Table::find_column(std::string_view name) const {
  const std::vector<std::string>& names = contents_->names;
  if (const auto exact = std::find(names.begin(), names.end(), name); exact != names.end()) {
    if (const auto twin = std::find(exact + 1, names.end(), name); twin != names.end()) {
      throw InputError(where_header(static_cast<std::size_t>(twin - names.begin())),
                       fmt::format("two columns are named {}", cite(name)), "rename one of them");
    }
    return exact - names.begin();
  }
  const std::string wanted = loose_name(name);
  const std::vector<std::string>& upper = contents_->loose_names;
  const std::vector<std::string>& loose =
      std::find(upper.begin(), upper.end(), wanted) != upper.end() ? upper
                                                                   : contents_->second_names;
  if (wanted.empty() || std::count(loose.begin(), loose.end(), wanted) != 1) return std::nullopt;
  return std::find(loose.begin(), loose.end(), wanted) - loose.begin();
}

std::string_view Table::text(std::size_t row, std::size_t column) const {
  return restore_text(contents_->column(column).text(row));
}

bool Table::missing(std::size_t row, std::size_t column) const {
  return is_missing(text(row, column));
}

std::vector<double> Table::numbers(std::size_t column) const {
  return read_numbers(contents_->column(column), contents_->decimals[column]);
}

std::vector<Bounds> Table::bounds(std::size_t column) const {
  return read_bounds(contents_->column(column), contents_->decimals[column]);
}

Times Table::times(std::size_t column) const {
  return read_times(contents_->column(column), contents_->decimals[column], contents_->dates,
                    contents_->counts_from_1904);
}

Location Table::where(std::size_t row, std::size_t column) const {
  return contents_->column(column).where(row);
}

Location Table::where_header(std::size_t column) const {
  return contents_->grid.where(contents_->header, contents_->fields[column].header);
}

std::vector<std::string> Table::notes() const {
  return contents_->notes;
}

}  // namespace kermack::table
