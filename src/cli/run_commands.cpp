// The commands that write or reopen a run. They join the workflow's exhibits to the report.
#include <fmt/core.h>

#include <filesystem>

#include "cli/commands.hpp"
#include "cli/production.hpp"
#include "cli/progress_line.hpp"
#include "cli/terminal.hpp"
#include "cli/text/results_text.hpp"
#include "commands/reopen.hpp"
#include "engine/words.hpp"
#include "report/report.hpp"
#include "results/results_json.hpp"

namespace kermack::cli {
namespace {

void refuse_to_replace_source(const Arguments& arguments) {
  for (const std::string& folder : arguments.runs) {
    std::error_code ignored;
    if (!std::filesystem::equivalent(folder, arguments.out, ignored)) continue;
    throw InputError(fmt::format("--out would replace `{}`, which this command reads", folder),
                     "choose another folder, or leave --out out");
  }
}

}  // namespace

results::Verdict new_run_command(const Arguments& arguments) {
  execution::Job job{arguments.command, arguments.source, arguments.sampler,    arguments.draws,
                     arguments.at,      arguments.until,  arguments.replicates, arguments.mle,
                     arguments.profile, arguments.each};
  job.sampler.seed = arguments.seed.value_or(job.sampler.seed);
  return Production::run(arguments, [&](Production& production) {
    return production.make(job, arguments.out, false);
  });
}

results::Verdict resume_command(const Arguments& arguments) {
  const std::string& folder = arguments.runs[0];
  const infer::Settings& sampler = arguments.sampler;
  const bool longer = arguments.draws || sampler.until_ess || sampler.max_draws;
  return Production::run(arguments, [&](Production& production) {
    const std::optional<run::Run> unfinished = run::Run::open_unfinished(folder);
    if (unfinished && longer) {
      throw InputError(
          fmt::format("the run `{}` is not finished, so draws cannot be added", folder),
          "resume it as it is first");
    }
    if (!unfinished && !longer)
      return production.is_first() ? summary_command(arguments) : results::Verdict::ok;
    const execution::Job job = unfinished
                                   ? execution::job_of(*unfinished)
                                   : execution::longer_job(run::Run::open(folder), arguments.draws,
                                                           sampler.until_ess, sampler.max_draws);
    return production.make(job, folder, true);
  });
}

results::Verdict predict_command(const Arguments& arguments) {
  refuse_to_replace_source(arguments);
  return Production::run(arguments, [&](Production& production) {
    const engine::StoredFit fit(arguments.runs[0]);
    commands::PredictionSettings settings = arguments.prediction;
    settings.until = arguments.until;
    settings.every = arguments.every;
    settings.seed = arguments.seed;
    settings.draws = arguments.draws.value_or(settings.draws);
    return production.derive(fit.run.inputs(), [&](const Execution& execution) {
      return commands::predict(fit, settings, execution);
    });
  });
}

results::Verdict compare_command(const Arguments& arguments) {
  refuse_to_replace_source(arguments);
  commands::ComparisonSettings settings = arguments.comparison;
  settings.future = settings.refits();
  return Production::run(arguments, [&](Production& production) {
    const std::vector<engine::StoredFit> fits(arguments.runs.begin(), arguments.runs.end());
    return production.derive(fits[0].run.inputs(), [&](const Execution& execution) {
      return commands::compare(fits, settings, execution);
    });
  });
}

results::Verdict summary_command(const Arguments& arguments) {
  const results::ReportData report_data = commands::read_results(arguments.runs[0]);
  print_out(arguments.json ? results::results_json(report_data).dump()
                           : results_text(report_data, SIZE_MAX));
  return report_data.record.verdict;
}

results::Verdict report_command(const Arguments& arguments) {
  const std::string& folder = arguments.runs[0];
  run::Run run = run::Run::open(folder);
  std::optional<ProgressLine> progress(std::in_place, arguments.threads);
  run::Files files;
  std::string text;
  for (const auto& [prefix, report_data] :
       commands::rebuild_report_data(folder, progress->execution())) {
    progress->execution().announce("drawing");
    files[prefix + page_name] = report::html_page(report_data);
    text += "Report: " + path_in(folder, prefix + page_name) + "\n";
    if (!arguments.svg) continue;
    std::vector<report::SvgFile> plots = report::svg_files(report_data);
    const std::string place = prefix + "plots/";
    for (report::SvgFile& plot : plots) files[place + plot.name] = std::move(plot.content);
    text +=
        fmt::format("{} in {}\n", engine::counted(plots.size(), "plot"), path_in(folder, place));
  }
  const std::vector<std::string> warnings = run.add(files);
  progress.reset();
  show_folder_warnings(warnings);
  results::Json written = results::Json::list();
  for (const auto& entry : files) written.add(path_in(folder, entry.first));
  print_out(arguments.json ? results::Json::object().set("files", written).dump() : text);
  return run.record().verdict;
}

}  // namespace kermack::cli
