#include "cli/export_command.hpp"

#include <filesystem>

#include "cli/flags.hpp"
#include "cli/progress_line.hpp"
#include "cli/terminal.hpp"
#include "commands/export.hpp"
#include "table/file.hpp"

namespace kermack::cli {
namespace {

void write_doubles(const std::filesystem::path& path, const engine::Ensemble& values) {
  std::string bytes;
  bytes.reserve(values.quantities() * values.draws() * sizeof(double));
  for (std::size_t i = 0; i < values.quantities(); ++i) {
    bytes.append(reinterpret_cast<const char*>(values[i].data()), values[i].size_bytes());
  }
  table::write_file(path, bytes);
}

}  // namespace

void export_command(int count, const char* const* words) {
  CommandLine line("", "", results::program_version());
  Flags flags = line.command("export", "Print a run's observations and index names as JSON",
                             "kermack export runs/school --out arrays");
  std::string folder;
  std::filesystem::path out;
  flags.value(
      "RUN", "", "A run's folder", [&](const std::string& text) { folder = text; },
      Flags::Times::required);
  flags.value("--out", "FOLDER", "Also write log_likelihood.f64 and replicates.f64 in a new folder",
              [&](const std::string& text) { out = text; });
  if (!line.parse(count, words)) return;

  std::error_code error;
  if (std::filesystem::exists(out, error)) {
    throw InputError("`" + out.string() + "` exists", "choose a new folder");
  }
  const commands::RunExport source(folder);
  if (!out.empty()) {
    const commands::Pointwise values = source.pointwise(ProgressLine(std::nullopt).execution());
    if (!values.warning.empty()) print_error("warning: " + values.warning + "\n");
    table::make_folders(out);
    write_doubles(out / "log_likelihood.f64", values.log_likelihood);
    write_doubles(out / "replicates.f64", values.replicates);
  }
  print_out(source.description().dump());
}

}  // namespace kermack::cli
