#include "commands/shared/command_result.hpp"

#include "results/results_json.hpp"

namespace kermack::commands {

run::Results as_run(CommandResult result) {
  results::ReportData& report_data = result.report_data;
  result.files[results::results_file] = results::figures_json(report_data).dump();
  return {std::move(report_data.record), std::move(report_data.summary),
          std::move(report_data.draws), std::move(report_data.warmup), std::move(result.files)};
}

run::Files as_attachment(const CommandResult& result) {
  const std::string folder = result.report_data.record.command + "/";
  run::Files files{
      {folder + results::results_file, results::results_json(result.report_data).dump()}};
  for (const auto& [name, bytes] : result.files) files[folder + name] = bytes;
  return files;
}

}  // namespace kermack::commands
