#include "execution/job.hpp"

#include <fmt/core.h>

#include <set>

#include "commands/calibrate.hpp"
#include "commands/fit/fit.hpp"
#include "commands/optimize/optimize.hpp"
#include "commands/prior_check.hpp"
#include "engine/inference/sampler_settings.hpp"
#include "engine/inference/starts.hpp"

namespace kermack::execution {
namespace {

const std::string at_input = engine::given_input("at");

/// Ten times the usual draws a chain, or fewer if those would take much memory.
std::size_t draws_if_slow(const model::Definition& definition, const infer::Settings& sampler) {
  constexpr std::size_t most_values = 10'000'000;
  const std::size_t variables = definition.parameters.size() + definition.numbers.size();
  return std::min(10 * sampler.draws, most_values / (1 + sampler.chains * variables));
}

}  // namespace

commands::CommandResult perform(const Job& job, const engine::Model& model,
                                const Execution& execution) {
  infer::Settings sampler = job.sampler;
  sampler.draws = job.draws.value_or(infer::Settings{}.draws);
  if (!job.draws && job.command != "calibrate") {
    sampler.draws_if_slow = draws_if_slow(model.definition, sampler);
  }
  if (job.command == "fit") return commands::fit(model, sampler, execution);
  if (job.command == "optimize")
    return commands::optimize(model, {job.mle, job.profile, sampler}, execution);
  if (job.command == "recover") {
    std::optional<engine::Point> at;
    if (job.at) at = engine::Point::read(model, *job.at);
    return commands::recover(model, at, sampler, execution);
  }
  if (job.command == "prior") {
    const std::size_t draws = job.draws.value_or(commands::PriorSettings{}.draws);
    return commands::check_prior(model, {draws, sampler.seed, job.until}, execution);
  }
  commands::CalibrationSettings settings{.sampler = sampler, .draws = job.draws};
  settings.replicates = job.replicates.value_or(settings.replicates);
  return commands::calibrate(model, settings, execution);
}

run::Inputs inputs_of(const Job& job, run::Inputs of_model) {
  if (job.at) of_model.tables[at_input] = *job.at;
  for (std::size_t i = 0; i < job.source.init.size(); ++i) {
    if (!engine::init_radius(job.source.init[i]))
      of_model.tables[engine::init_input(i)] = job.source.init[i];
  }
  return of_model;
}

results::Record plan_of(const Job& job) {
  results::Record plan{.command = job.each.empty() ? job.command : engine::each_command,
                       .seed = job.sampler.seed};
  results::Settings& settings = plan.settings;
  engine::record_source(job.source, settings);
  infer::Settings sampler = job.sampler;
  sampler.draws = job.draws.value_or(infer::Settings{}.draws);
  engine::record_sampler(sampler, settings);
  if (!job.draws) settings.set("default_draws", true);
  if (!job.until.empty()) settings.set("until", job.until);
  if (job.replicates) settings.set("replicates", static_cast<std::int64_t>(*job.replicates));
  if (job.mle) settings.set("mle", true);
  if (job.profile) settings.set("profile", true);
  if (!job.each.empty()) settings.set("each", job.each);
  return plan;
}

std::string identity_of(const Job& job) {
  const std::set<std::string> lengths{"draws", "default_draws", "until_ess", "max_draws"};
  const results::Record plan = plan_of(job);
  std::string text = fmt::format("{} {} {}", plan.version, plan.command, plan.seed);
  const auto add = [&]<class Value>(const Value& value) {
    if constexpr (std::is_same_v<Value, results::Settings::Pairs>) {
      for (const auto& pair : value) text += fmt::format("\n{}={}", pair.first, pair.second);
    } else {
      text += fmt::format(" {}", value);
    }
  };
  for (const auto& [name, value] : plan.settings.entries()) {
    if (lengths.contains(name)) continue;
    text += "\n" + name;
    std::visit(add, value);
  }
  return text;
}

Job job_of(const run::Run& run) {
  constexpr std::int64_t most_replicates = 1'000'000;
  const std::set<std::string> commands{"prior", "fit", "recover", "calibrate", "optimize"};
  const results::Record& record = run.record();
  const results::Settings& settings = record.settings;
  Job job{record.command == engine::each_command ? "fit" : record.command};
  if (!commands.contains(job.command)) {
    throw InputError(fmt::format("a run of `{}` cannot be resumed", record.command));
  }
  job.source = engine::source_of(run);
  job.sampler = engine::sampler_of(record);
  if (!settings.flag("default_draws").value_or(false)) job.draws = job.sampler.draws;
  const run::Inputs inputs = run.inputs();
  if (inputs.tables.contains(at_input)) job.at = inputs.tables.at(at_input);
  job.until = settings.text("until").value_or("");
  if (const std::optional<std::int64_t> replicates = settings.integer("replicates")) {
    job.replicates = std::clamp<std::int64_t>(*replicates, 0, most_replicates);
  }
  job.mle = settings.flag("mle").value_or(false);
  job.profile = settings.flag("profile").value_or(false);
  if (record.command == engine::each_command) job.each = settings.text("each").value_or("");
  return job;
}

Job longer_job(const run::Run& run, std::optional<std::size_t> draws,
               std::optional<std::size_t> until_ess, std::optional<std::size_t> max_draws) {
  const std::string& command = run.record().command;
  if (command != "fit" && command != "recover" && command != engine::each_command) {
    throw InputError(fmt::format("a run of `{}` has no chains to add draws to", command));
  }
  Job job = job_of(run);
  if (infer::is_approximate(job.sampler.method)) {
    throw InputError("an approximation has no chains to add draws to",
                     "fit again with more --draws");
  }
  if (!job.each.empty() && job.sampler.until_ess && !until_ess) {
    throw InputError("the regions were sampled to a precision, so their lengths differ",
                     "give a higher --until-ess");
  }
  const results::Draws stored = run.draws();
  const std::size_t present =
      stored.chains.empty() ? job.sampler.draws : stored.chains[0].transitions.size();
  if (draws && *draws <= present) {
    throw InputError(fmt::format("the run already has {} draws a chain", present),
                     "--draws is the number that it should have in all");
  }
  job.draws = draws.value_or(present);
  job.sampler.until_ess = until_ess;
  job.sampler.max_draws = max_draws;
  return job;
}

}  // namespace kermack::execution
