// How the run was made.
#include <fmt/core.h>

#include "report/plot/numbers.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

struct SettingText {
  std::string operator()(bool flag) const { return flag ? "yes" : "no"; }
  std::string operator()(std::int64_t number) const { return std::to_string(number); }
  std::string operator()(double number) const { return fmt::format("{}", number); }
  std::string operator()(const std::string& text) const { return text; }
  std::string operator()(const results::Settings::Pairs& pairs) const {
    std::string text;
    for (const auto& pair : pairs) {
      text += fmt::format("{}{} = {}", text.empty() ? "" : "; ", pair.first, pair.second);
    }
    return text;
  }
};

Table setting_table(const results::Record& record) {
  Table table;
  table.columns = {{"setting", Column::Kind::words}, {"value", Column::Kind::name}};
  const auto add = [&](const std::string& name, const std::string& value) {
    if (!value.empty()) table.rows.push_back({{name}, {value}});
  };
  add("command", record.command);
  add("Kermack version", record.version);
  add("seed", std::to_string(record.seed));
  for (const auto& entry : record.settings.entries()) {
    if (entry.first != "seed") add(entry.first, std::visit(SettingText{}, entry.second));
  }
  if (record.gradients > 0) add("gradients", fixed_text(static_cast<double>(record.gradients), 0));
  if (record.failed_solves > 0) {
    add("failed solves", fixed_text(static_cast<double>(record.failed_solves), 0));
  }
  if (record.seconds > 0) add("seconds", number_text(record.seconds));
  return table;
}

Table data_table(const results::Model& model) {
  Table table{"Data files"};
  table.columns = {{"table", Column::Kind::name},
                   {"file", Column::Kind::name},
                   {"rows"},
                   {"how it was read", Column::Kind::words}};
  for (const results::Table& used : model.tables) {
    std::string notes;
    for (const std::string& note : used.notes) notes += (notes.empty() ? "" : "; ") + note;
    std::erase(notes, '`');
    table.rows.push_back(
        {{used.name}, {used.file}, {fixed_text(static_cast<double>(used.rows), 0)}, {notes}});
  }
  return table;
}

}  // namespace

Section settings_section(const View& view) {
  Section section{"settings", "Settings", {setting_table(view.report_data.record)}};
  for (const std::string& note : view.report_data.record.notes) {
    section.blocks.emplace_back(Paragraph{note, true});
  }
  section.blocks.emplace_back(data_table(view.report_data.model));
  return section;
}

}  // namespace kermack::report
