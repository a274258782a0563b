#include "cli/production.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <thread>

#include "cli/commands.hpp"
#include "cli/progress_line.hpp"
#include "cli/terminal.hpp"
#include "cli/text/results_text.hpp"
#include "execution/each.hpp"
#include "report/report.hpp"
#include "results/results_json.hpp"
#include "run/checkpoint.hpp"

namespace kermack::cli {

std::string path_in(const std::string& folder, const std::string& name) {
  return std::filesystem::path(folder) / name;
}

void show_folder_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) print_error("warning: " + warning + "\n");
}

results::Verdict Production::run(const Arguments& arguments,
                                 const std::function<results::Verdict(Production&)>& command) {
  std::string purpose = arguments.command + '\n' + arguments.out;
  for (const std::string& folder : arguments.runs) purpose += '\n' + folder;
  Production production(arguments);
  production.cluster_ = Cluster::join(purpose);
  try {
    const results::Verdict verdict = command(production);
    if (production.cluster_ && !production.left_) production.cluster_->leave();
    return production.is_first() ? verdict : results::Verdict::ok;
  } catch (const InputError&) {
    // The first rank most likely has the same error. It says so once, and the launcher ends all.
    if (!production.is_first()) std::this_thread::sleep_for(std::chrono::seconds(5));
    throw;
  }
}

/// The results are kept even if the report cannot be drawn.
results::Verdict Production::finish(const Work& work, Journal* journal, const std::string& folder,
                                    const Keep& keep, const std::function<void()>& give_up) {
  constexpr std::size_t most_rows = 80;
  std::optional<ProgressLine> progress(std::in_place, arguments_.threads);
  Execution execution = progress->execution();
  execution.ledger = Ledger(cluster_ ? &cluster_->journal(journal) : journal);
  commands::CommandResult result;
  try {
    result = work(execution);
  } catch (const InputError&) {
    give_up();
    throw;
  }
  if (cluster_) cluster_->leave();
  left_ = true;
  if (!is_first()) return results::Verdict::ok;

  execution.announce("writing");
  std::exception_ptr drawing_failure;
  try {
    result.files[page_name] = report::html_page(result.report_data);
  } catch (const std::exception&) {
    drawing_failure = std::current_exception();
  }
  const results::Verdict verdict = result.report_data.record.verdict;
  std::string text = arguments_.json ? results::results_json(result.report_data).dump()
                                     : results_text(result.report_data, most_rows);
  if (!arguments_.json && !drawing_failure) text += "Report: " + path_in(folder, page_name) + "\n";
  const std::vector<std::string> warnings = keep(std::move(result));
  progress.reset();
  show_folder_warnings(warnings);
  print_out(text);
  if (drawing_failure) std::rethrow_exception(drawing_failure);
  return verdict;
}

results::Verdict Production::make(const execution::Job& job, const std::string& folder,
                                  bool resuming) {
  std::optional<execution::EachRegion> regions;
  engine::Model model;
  if (job.each.empty()) {
    model = is_first() ? load_and_warn(job.source) : engine::load_model(job.source);
  } else {
    regions.emplace(job);
  }
  // The folder is claimed first, so that a fault in it shows at once.
  std::optional<run::Claim> claim;
  run::Checkpoint* checkpoint = nullptr;
  const bool extending = resuming && !run::Run::open_unfinished(folder);
  if (is_first()) {
    claim.emplace(folder, regions ? regions->inputs() : inputs_of(job, inputs_of(model)),
                  resuming || arguments_.force);
    checkpoint = &claim->begin(plan_of(job), identity_of(job), resuming);
    if (extending && !checkpoint->inherited()) {
      show_folder_warnings(
          {"the run has no checkpoint of this version, so its chains begin again"});
    }
  }
  const Work work = [&](const Execution& execution) {
    if (!regions) return perform(job, model, execution);
    const auto illustrate = [](commands::CommandResult& result) {
      result.files[page_name] = report::html_page(result.report_data);
    };
    return regions->fit(folder, resuming, illustrate, execution);
  };
  const Keep keep = [&](commands::CommandResult result) {
    execution::remove_other_regions(folder, result.report_data);
    return claim ? claim->commit(as_run(std::move(result))) : std::vector<std::string>();
  };
  try {
    return finish(work, checkpoint, folder, keep, [&] {
      if (claim && (extending || !resuming) && !regions) claim->abandon();
    });
  } catch (const Interrupted&) {
    if (claim) print_error(fmt::format("To go on: kermack resume {}\n", shell_word(folder)));
    throw;
  }
}

results::Verdict Production::derive(const run::Inputs& inputs, const Work& work) {
  const bool apart = !arguments_.out.empty();
  const std::string& home = apart ? arguments_.out : arguments_.runs[0];
  std::optional<run::Claim> claim;
  if (apart && is_first()) claim.emplace(home, inputs, arguments_.force);
  // Refits are noted beside the result, where the same command finds them again after a kill.
  constexpr const char* refits_name = ".kermack-refits";
  std::optional<run::Checkpoint> refits;
  if (arguments_.comparison.refits() && is_first()) {
    refits.emplace(path_in(home, refits_name), fingerprint(results::program_version()),
                   run::Checkpoint::read(home, refits_name));
  }
  const auto forget_refits = [&] {
    std::error_code ignored;
    if (refits) std::filesystem::remove(path_in(home, refits_name), ignored);
  };
  const Keep keep = [&](commands::CommandResult result) {
    std::vector<std::string> warnings = claim ? claim->commit(as_run(std::move(result)))
                                              : run::Run::open(home).add(as_attachment(result));
    forget_refits();
    return warnings;
  };
  return finish(work, refits ? &*refits : nullptr, apart ? home : path_in(home, arguments_.command),
                keep, forget_refits);
}

}  // namespace kermack::cli
