// Each example, with its tables or its model saved again in another way, has the same likelihood.
#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "model/prior/prior.hpp"
#include "model/simulate/simulator.hpp"
#include "model/written.hpp"
#include "table/date.hpp"
#include "table/file.hpp"
#include "table/number.hpp"
#include "table/reading.hpp"
#include "table/saving.hpp"
#include "table/text_file.hpp"
#include "table/unicode.hpp"

namespace kermack::model {
namespace {

using Cells = std::vector<std::vector<std::string>>;  // the header first, and dates as ISO

std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += fresh.size()) {
    text.replace(at, old.size(), fresh);
  }
  return text;
}

/// For ASCII text.
std::string as_utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char letter : text)
    bytes += big_endian ? std::string{0, letter} : std::string{letter, 0};
  return bytes;
}

Cells cells_of(const std::string& path) {
  const table::Table file = table::Table::read(path);
  const bool dated = file.text(0, 0).size() == 10 && table::is_digit(file.text(0, 0)[0]);
  const std::vector<double> days = dated ? file.times(0).values : std::vector<double>{};
  Cells cells{file.columns()};
  for (std::size_t row = 0; row < file.rows(); ++row) {
    cells.emplace_back();
    for (std::size_t i = 0; i < cells[0].size(); ++i) cells.back().emplace_back(file.text(row, i));
    if (dated) cells.back()[0] = table::format_date(days[row]);
  }
  return cells;
}

std::string joined(const Cells& cells, const char* separator = ",", const char* ending = "\n") {
  std::string text;
  for (const auto& row : cells) text += fmt::format("{}{}", fmt::join(row, separator), ending);
  return text;
}

Cells changed(Cells cells, const std::function<std::string(const std::string&)>& change) {
  for (auto& row : cells) std::transform(row.begin(), row.end(), row.begin(), change);
  return cells;
}

Cells with_numbers(const Cells& cells, const std::string& point, const std::string& thousands) {
  return changed(cells, [&](std::string cell) {
    if (!table::parse_number(cell, '.')) return cell;
    std::size_t end = std::min(cell.find('.'), cell.size());
    cell = replaced(cell, ".", point);
    while (end > 3) cell.insert(end -= 3, thousands);
    return cell;
  });
}

/// The arguments of `pattern` are year, month, day, the month's name, the day's serial number, and
/// the year, week and day by ISO 8601.
std::string with_dates(const Cells& cells, const char* pattern) {
  return joined(changed(cells, [&](const std::string& cell) {
    const std::optional<double> day = table::parse_iso_date(cell);
    if (!day) return cell;
    const table::CivilDate date = table::to_civil(*day);
    const std::string name =
        std::string("JanFebMarAprMayJunJulAugSepOctNovDec").substr(3 * date.month - 3, 3);
    const int weekday = table::weekday(*day);
    const double thursday = *day - weekday + 4;
    const int year = table::to_civil(thursday).year;
    const int week = static_cast<int>(thursday - table::to_days({year, 1, 1}).value_or(0)) / 7 + 1;
    return fmt::format(fmt::runtime(pattern), date.year, date.month, date.day, name, *day + 25569,
                       year, week, weekday);
  }));
}

std::string as_workbook(const Cells& cells) {
  std::string rows;
  for (const auto& row : cells) {
    rows += "<row>";
    for (const std::string& cell : row) {
      const std::optional<double> day = table::parse_iso_date(cell);
      rows += day ? fmt::format(R"(<c s="1"><v>{}</v></c>)", *day + 25569)
              : table::is_number(cell)
                  ? fmt::format("<c><v>{}</v></c>", cell)
                  : fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", cell);
    }
    rows += "</row>";
  }
  return table::workbook_bytes({{"Data", rows}, {"Old", rows}});
}

std::string as_from_r(Cells cells) {
  cells = changed(cells, [](const std::string& cell) {
    return cell.empty() ? "NA" : table::is_number(cell) ? cell : '"' + cell + '"';
  });
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i].insert(cells[i].begin(), i == 0 ? "\"\"" : fmt::format("\"{}\"", i));
  }
  return joined(cells);
}

std::string with_loud_header(Cells cells) {
  for (std::string& name : cells[0]) {
    // A matrix has levels there.
    if (std::any_of(cells.begin() + 1, cells.end(), [&](auto& row) { return row[0] == name; }))
      continue;
    for (char& letter : name)
      letter = letter == '_' ? ' ' : static_cast<char>(std::toupper(letter));
  }
  return joined(cells);
}

std::string reversed(Cells cells) {
  std::reverse(cells.begin() + 1, cells.end());
  return joined(cells);
}

struct TableSaving {
  const char* name;
  std::function<std::string(const Cells&)> save;
  /// If not empty: a refusal may name this option, which must then settle it.
  std::string option = {};
};

std::vector<TableSaving> table_savings() {
  const auto dates = [](const char* pattern) {
    return [=](const Cells& c) { return with_dates(c, pattern); };
  };
  return {
      {"UTF-8 with a mark", [](const Cells& c) { return "\xEF\xBB\xBF" + joined(c, ",", "\r\n"); }},
      {"UTF-16 with tabs",
       [](const Cells& c) { return "\xFF\xFE" + as_utf16(joined(c, "\t", "\r\n"), false); }},
      {"UTF-16 without a mark", [](const Cells& c) { return as_utf16(joined(c), true); }},
      {"Windows-1252 with a title",
       [](const Cells& c) { return "F\xE4lle \x96 Stand heute\n\n" + joined(c); }},
      {"old Mac lines", [](const Cells& c) { return joined(c, ",", "\r"); }},
      {"gzip", [](const Cells& c) { return table::gzipped(joined(c)); }},
      {"empty rows and notes",
       [](const Cells& c) { return joined(c, ",", "\n\n") + "Source: the ministry, 2024\n"; }},
      {"padded cells", [](const Cells& c) { return joined(c, " ,  ", " \n"); }},
      {"R's row names", as_from_r},
      {"another case", with_loud_header},
      {"rows in reverse", reversed},
      {"a workbook", as_workbook, "sheet = \"Data\""},
      {"German numbers", [](const Cells& c) { return joined(with_numbers(c, ",", "."), ";"); },
       "decimal = \",\""},
      {"French numbers",
       [](const Cells& c) { return joined(with_numbers(c, ",", "\u202F"), ";"); }},
      {"English numbers", [](const Cells& c) { return joined(with_numbers(c, ".", ","), "\t"); },
       "decimal = \".\""},
      {"day first", dates("{2:02}/{1:02}/{0}"), "dates = \"dmy\""},
      {"month first", dates("{1}/{2}/{0}"), "dates = \"mdy\""},
      {"month names", dates("\"{3} {2}, {0}\"")},
      {"timestamps", dates("{0}-{1:02}-{2:02}T00:00:00Z")},
      {"date serials", dates("{4}"), "dates = \"serial\""},
      {"ISO weeks", dates("{5}-W{6:02}-{7}")},
  };
}

std::map<std::string, std::string> model_savings(const std::string& text) {
  const std::string typed =
      replaced(replaced(replaced(text, "= \"", "= “"), ".csv\"", ".csv”"), " - ", " − ");
  return {{"a mark and Windows lines", "\xEF\xBB\xBF" + replaced(text, "\n", "\r\n")},
          {"UTF-16 and old Mac lines", "\xFE\xFF" + as_utf16(replaced(text, "\n", "\r"), true)},
          {"Windows-1252",
           "# \xE9t\xE9\n" + replaced(replaced(text, " - ", " \x96 "), " = ", "\xA0= ")},
          {"typography", replaced(typed, " ~ ", "\u00A0~\u2009")}};
}

class Resaved : public testing::TestWithParam<const char*>, public Scratch {
 protected:
  /// Parameters are matched by name, since levels follow a table's order.
  double likelihood(const std::string& text) {
    const Definition definition = epi::load(write("model.epi", text));
    if (point_.empty()) {
      Random random(1);
      const std::vector<double> drawn = Prior(definition).draw(random);
      for (std::size_t i = 0; i < drawn.size(); ++i)
        point_[definition.parameters[i].name] = drawn[i];
    }
    std::vector<double> point;
    point.reserve(point_.size());
    for (const Parameter& each : definition.parameters) point.push_back(point_.at(each.name));
    Simulator simulator(definition, {}, {.observations = true});
    if (!simulator.run(point)) return NAN;
    const std::vector<double> terms = simulator.log_likelihood();
    return std::accumulate(terms.begin(), terms.end(), 0.0);
  }

 private:
  std::map<std::string, double> point_;
};

TEST_P(Resaved, GivesTheSameLikelihoodOrNamesTheAmbiguity) {
  const std::filesystem::path path = std::filesystem::path(KERMACK_ROOT "/examples") / GetParam();
  const std::string text = table::read_text(path)->text;
  std::map<std::string, Cells> tables;
  for (std::size_t end = 0; (end = text.find(".csv\"", end + 1)) != std::string::npos;) {
    const std::size_t first = text.rfind('"', end) + 1;
    const std::string name = text.substr(first, end + 4 - first);
    std::filesystem::path file = path.parent_path() / name;
    if (!exists(file)) file = KERMACK_ROOT "/../shared/data/" + name;
    if (!exists(file)) GTEST_SKIP() << "there is no " << file;
    tables[name] = cells_of(file);
    write(name, table::read_file(file));
  }
  const double clean = likelihood(text);
  ASSERT_TRUE(std::isfinite(clean));
  const double rounding = 1e-10 * std::abs(clean);
  for (const auto& [name, saved] : model_savings(text)) {
    EXPECT_NEAR(likelihood(saved), clean, rounding) << name;
  }
  for (const TableSaving& saving : table_savings()) {
    SCOPED_TRACE(saving.name);
    for (const auto& [name, cells] : tables) write(name, saving.save(cells));
    try {
      EXPECT_NEAR(likelihood(text), clean, rounding);
    } catch (const InputError& error) {
      ASSERT_FALSE(saving.option.empty()) << error.what();
      const std::string option = saving.option.substr(0, saving.option.find('"'));
      EXPECT_NE(error.problems()[0].fix.find(option), std::string::npos) << error.what();
      EXPECT_NEAR(likelihood(replaced(text, ".csv\"", ".csv\", " + saving.option)), clean,
                  rounding);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    Examples, Resaved,
    testing::Values("age-groups/model.epi", "cumberland/model.epi", "deaths/model.epi",
                    "incidence/model.epi", "interventions/model.epi", "metapopulation/model.epi",
                    "school/model.epi", "swiss/1-sir.epi", "swiss/2-reporting.epi",
                    "swiss/3-seir.epi", "swiss/4-incubation.epi", "swiss/5-lockdown.epi",
                    "swiss/6-survey.epi", "under-reporting/model.epi", "waning/model.epi"));

}  // namespace
}  // namespace kermack::model
