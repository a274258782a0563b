#include "run/summary_file.hpp"

#include <array>
#include <string_view>

#include "run/stored_number.hpp"
#include "table/layout/grid.hpp"
#include "table/writer.hpp"

namespace kermack::run {
namespace {

struct SummaryColumn {
  std::string_view name;
  double results::SummaryRow::*figure;
};

constexpr std::array<SummaryColumn, 11> summary_columns{
    {{"mean", &results::SummaryRow::mean},
     {"sd", &results::SummaryRow::sd},
     {"mcse_mean", &results::SummaryRow::mcse_mean},
     {"q2.5", &results::SummaryRow::q2_5},
     {"q25", &results::SummaryRow::q25},
     {"q50", &results::SummaryRow::q50},
     {"q75", &results::SummaryRow::q75},
     {"q97.5", &results::SummaryRow::q97_5},
     {"ess_bulk", &results::SummaryRow::ess_bulk},
     {"ess_tail", &results::SummaryRow::ess_tail},
     {"rhat", &results::SummaryRow::rhat}}};

}  // namespace

std::string format_summary(std::span<const results::SummaryRow> rows) {
  table::CsvWriter csv;
  csv.text("variable");
  for (const SummaryColumn& column : summary_columns) csv.text(column.name);
  csv.end_row();
  for (const results::SummaryRow& row : rows) {
    csv.text(row.variable);
    for (const SummaryColumn& column : summary_columns) csv.number(row.*column.figure);
    csv.end_row();
  }
  return csv.str();
}

std::vector<results::SummaryRow> parse_summary(std::string text) {
  if (!text.starts_with(format_summary({}))) throw Damage("does not have the usual columns");
  const table::Grid grid(std::make_shared<const Source>(Source{"summary.csv", std::move(text)}),
                         ',');
  std::vector<results::SummaryRow> rows;
  for (std::size_t record = 1; record < grid.records(); ++record) {
    if (grid.width(record) != summary_columns.size() + 1) throw Damage("has a ragged row");
    results::SummaryRow& row = rows.emplace_back();
    row.variable = table::restore_text(grid.text(record, 0));
    for (std::size_t i = 0; i < summary_columns.size(); ++i) {
      row.*summary_columns[i].figure = stored_number(grid.text(record, i + 1));
    }
  }
  return rows;
}

}  // namespace kermack::run
