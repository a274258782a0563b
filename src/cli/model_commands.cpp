// The commands that write no run: `check`, `gradient`, `simulate`, `import` and `init`.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "analysis/range/range.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/text/check_text.hpp"
#include "commands/gradient.hpp"
#include "commands/import.hpp"
#include "commands/init.hpp"
#include "engine/simulate.hpp"
#include "engine/words.hpp"
#include "model/spec/program.hpp"
#include "table/file.hpp"

namespace kermack::cli {
namespace {

using results::Json;

void show_warning(const Problem& problem) {
  const std::string text = describe(problem, "warning");
  print_error(text.ends_with('\n') ? text : text + "\n");
}

void show_warnings(const analysis::Remarks& remarks) {
  for (const analysis::Remark& remark : remarks) {
    if (!remark.is_note()) show_warning(remark.as_problem());
  }
}

/// For a command that goes on to show all remarks on the model's range by itself.
engine::Model load_and_show(const engine::ModelSource& source) {
  engine::Model model = engine::load_model(source);
  for (const Problem& warning : model.definition.warnings) show_warning(warning);
  if (model.definition.program) print_error(model.definition.program->printed);
  return model;
}

void refuse_to_replace_input(const engine::Model& model, const Arguments& arguments,
                             const std::string& path) {
  std::vector<std::string> inputs{model.source.path, arguments.at.value_or(""),
                                  model.definition.drawing};
  for (const model::TableUse& use : model.definition.tables) inputs.push_back(use.path);
  for (const std::string& input : inputs) {
    std::error_code ignored;
    if (!std::filesystem::equivalent(input, path, ignored)) continue;
    throw InputError(fmt::format("`{}` is one of the model's own files", path),
                     "choose another place for the simulation");
  }
}

/// Returns each table's new file, by the table's name.
std::map<std::string, std::string> write_observations(const engine::Model& model,
                                                      std::span<const double> parameters,
                                                      const Arguments& arguments) {
  const std::vector<double> cells = engine::simulate_cells(
      model, parameters, Random(arguments.seed.value_or(1)).stream("observations"));
  const std::map<std::string, std::string> tables = engine::simulated_tables(model, cells);
  std::map<std::string, std::string> paths;
  std::error_code error;
  for (const auto& entry : tables) {
    const std::string path =
        std::filesystem::path(arguments.observations) / (run::file_name_for(entry.first) + ".csv");
    refuse_to_replace_input(model, arguments, path);
    if (!arguments.force && std::filesystem::exists(path, error)) {
      throw InputError(fmt::format("`{}` exists", path),
                       "choose another folder, or add --force to replace it");
    }
    paths[entry.first] = path;
  }
  table::make_folders(arguments.observations);
  for (const auto& [name, text] : tables) table::write_file(paths[name], text);

  return paths;
}

Json trajectory_json(const engine::Trajectory& trajectory) {
  const auto numbers = [](const std::vector<double>& values) {
    Json list = Json::list();
    for (const double value : values) list.add(value);
    return list;
  };
  Json json = Json::object();
  json.set("time", numbers(trajectory.times));
  for (std::size_t i = 0; i < trajectory.names.size(); ++i) {
    json.set(trajectory.names[i], numbers(trajectory.columns[i]));
  }
  return json;
}

}  // namespace

engine::Model load_and_warn(const engine::ModelSource& source) {
  engine::Model model = load_and_show(source);
  show_warnings(analysis::check_source_range(model));
  return model;
}

results::Verdict check_command(const Arguments& arguments) {
  const engine::Model model = load_and_show(arguments.source);
  const commands::Checked checked = commands::check(model);
  show_warnings(checked.remarks);
  if (checked.obstacle) show_warning(*checked.obstacle);
  print_out(arguments.json ? check_json(model, checked).dump() : check_text(model, checked));
  return checked.verdict;
}

results::Verdict gradient_command(const Arguments& arguments) {
  const engine::Model model = load_and_warn(arguments.source);
  const engine::Point point = engine::Point::read(model, arguments.at.value_or(""));
  print_out(commands::gradient(model, point, arguments.repeat).dump());
  return results::Verdict::ok;
}

results::Verdict import_command(const Arguments& arguments) {
  const std::string& out = arguments.out;
  const commands::Imported imported = commands::import_drawing(arguments.source.path);
  for (const Problem& warning : imported.warnings) show_warning(warning);
  if (!out.empty()) {
    std::error_code ignored;
    if (std::filesystem::equivalent(out, arguments.source.path, ignored)) {
      throw InputError(fmt::format("`{}` is the drawing itself", out),
                       "choose a name that ends in .epi");
    }
    if (!arguments.force && std::filesystem::is_regular_file(out, ignored)) {
      throw InputError(fmt::format("`{}` exists", out),
                       "choose another name, or add --force to replace it");
    }
    table::write_file(out, imported.text);
  }
  if (arguments.json) {
    print_out(Json::object().set("file", out).set("text", imported.text).dump());
  } else {
    print_out(out.empty() ? imported.text : fmt::format("Wrote {}\n", out));
  }
  return results::Verdict::ok;
}

results::Verdict init_command(const Arguments& arguments) {
  const std::vector<std::string> paths = commands::write_starter(arguments.out, arguments.force);
  print_out(arguments.json ? Json::object().set("files", paths).dump()
                           : fmt::format("Wrote {}. Next: kermack fit {} --out runs/fit\n",
                                         engine::listed(paths), shell_word(paths[0])));
  return results::Verdict::ok;
}

results::Verdict simulate_command(const Arguments& arguments) {
  const engine::Model model = load_and_show(arguments.source);
  const model::Definition& definition = model.definition;
  std::optional<engine::Point> point;
  if (arguments.at) point = engine::Point::read(model, *arguments.at);
  const std::vector<double> parameters = engine::point_or_medians(model, point);
  const engine::Trajectory trajectory = engine::simulate(
      model, parameters, engine::simulation_times(definition, arguments.until, arguments.every));
  const std::string csv = engine::trajectory_csv(model, trajectory, arguments.dates);
  // Simulated observations reach the end of the data, wherever the trajectory stops.
  const double end =
      std::max(trajectory.times.back(),
               arguments.observations.empty() ? definition.start : model::data_end(definition));
  const analysis::Remarks remarks =
      analysis::check_range(model, {parameters}, {analysis::Basis::given, end});
  show_warnings(remarks);

  std::string text;
  Json files = Json::object();
  if (!arguments.out.empty()) refuse_to_replace_input(model, arguments, arguments.out);
  if (!arguments.observations.empty()) {
    text = "Wrote simulated observations. To fit them, add";
    for (const auto& [name, path] : write_observations(model, parameters, arguments)) {
      text += " --data " + shell_word(fmt::format("{}={}", name, path));
      files.set(name, path);
    }
    text += "\n";
  }
  if (!arguments.out.empty()) {
    table::write_file(arguments.out, csv);
    if (std::filesystem::is_regular_file(arguments.out) && !arguments.out.starts_with("/dev/")) {
      text = notes_text(remarks) + text;
      text += fmt::format("Wrote {} to {}\n", engine::counted(trajectory.times.size(), "time"),
                          arguments.out);
    }
  }
  if (arguments.json) {
    Json values = Json::object();
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      values.set(definition.parameters[i].name, parameters[i]);
    }
    Json json = Json::object();
    json.set("parameters", values).set("trajectory", trajectory_json(trajectory));
    json.set("observations", files);
    add_remarks_json(definition.warnings, remarks, json);
    print_out(json.dump());
  } else {
    print_out(arguments.out.empty() && arguments.observations.empty() ? csv : text);
  }
  return results::Verdict::ok;
}

}  // namespace kermack::cli
