#include "cli/print.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "api/production.hpp"
#include "cli/terminal.hpp"
#include "cli/text/check_text.hpp"
#include "cli/text/results_text.hpp"
#include "engine/words.hpp"
#include "results/results_json.hpp"

namespace kermack::cli {
namespace {

using results::Json;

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

Json simulation_json(const api::SimulateOutcome& outcome) {
  const model::Definition& definition = outcome.model.definition;
  Json values = Json::object();
  for (std::size_t i = 0; i < outcome.parameters.size(); ++i) {
    values.set(definition.parameters[i].name, outcome.parameters[i]);
  }
  Json files = Json::object();
  for (const auto& [name, path] : outcome.observations) files.set(name, path);
  Json json = Json::object();
  json.set("parameters", values).set("trajectory", trajectory_json(outcome.trajectory));
  json.set("observations", files);
  add_remarks_json(definition.warnings, outcome.remarks, json);
  return json;
}

std::string simulation_text(const SimulateRequest& request, const api::SimulateOutcome& outcome) {
  if (request.out.empty() && request.observations.empty()) return outcome.csv;
  std::string text;
  if (!request.observations.empty()) {
    text = "Wrote simulated observations. To fit them, add";
    for (const auto& [name, path] : outcome.observations) {
      text += " --data " + shell_word(fmt::format("{}={}", name, path));
    }
    text += "\n";
  }
  if (!std::filesystem::is_regular_file(request.out) || request.out.starts_with("/dev/"))
    return text;
  return fmt::format("{}{}Wrote {} to {}\n", notes_text(outcome.remarks), text,
                     engine::counted(outcome.trajectory.times.size(), "time"), request.out);
}

}  // namespace

results::Verdict print(const InitRequest&, const std::vector<std::string>& paths, bool json) {
  print_out(json ? Json::object().set("files", paths).dump()
                 : fmt::format("Wrote {}. Next: kermack fit {} --out runs/fit\n",
                               engine::listed(paths), shell_word(paths[0])));
  return results::Verdict::ok;
}

results::Verdict print(const CheckRequest&, const api::CheckOutcome& outcome, bool json) {
  const auto& [model, checked] = outcome;
  print_out(json ? check_json(model, checked).dump() : check_text(model, checked));
  return checked.verdict;
}

results::Verdict print(const SimulateRequest& request, const api::SimulateOutcome& outcome,
                       bool json) {
  print_out(json ? simulation_json(outcome).dump() : simulation_text(request, outcome));
  return results::Verdict::ok;
}

results::Verdict print(const ImportRequest& request, const commands::Imported& imported,
                       bool json) {
  if (json) {
    print_out(Json::object().set("file", request.out).set("text", imported.text).dump());
  } else {
    print_out(request.out.empty() ? imported.text : fmt::format("Wrote {}\n", request.out));
  }
  return results::Verdict::ok;
}

results::Verdict print(const GradientRequest&, const api::GradientOutcome& outcome, bool /*json*/) {
  print_out(outcome.json.dump());
  return results::Verdict::ok;
}

results::Verdict print(const ReportRequest& request, const api::ReportOutcome& outcome, bool json) {
  std::string text;
  for (const api::ReportOutcome::Page& page : outcome.pages) {
    text += fmt::format("Report: {}\n", page.path);
    if (!request.svg) continue;
    text += fmt::format("{} in {}\n", engine::counted(page.plots, "plot"), page.plots_folder);
  }
  print_out(json ? Json::object().set("files", outcome.files).dump() : text);
  return outcome.verdict;
}

results::Verdict print(const ExportRequest&, const Json& description, bool /*json*/) {
  print_out(description.dump());
  return results::Verdict::ok;
}

results::Verdict print(const api::RunOutcome& outcome, bool json) {
  constexpr std::size_t most_rows = 80;
  if (!outcome.report_data) return results::Verdict::ok;
  const results::ReportData& data = *outcome.report_data;
  std::string text = json ? results::results_json(data).dump()
                          : results_text(data, outcome.stored ? SIZE_MAX : most_rows);
  if (!json && !outcome.stored && !outcome.drawing_failure) {
    text += "Report: " + api::path_in(outcome.folder, api::page_name) + "\n";
  }
  print_out(text);
  if (outcome.drawing_failure) std::rethrow_exception(outcome.drawing_failure);
  return data.record.verdict;
}

}  // namespace kermack::cli
