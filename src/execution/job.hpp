// A command that makes a run from a model, with all its choices: what `resume` has to know.
#pragma once

#include <optional>
#include <string>

#include "commands/shared/command_result.hpp"
#include "engine/model.hpp"
#include "engine/stored.hpp"
#include "infer/sample.hpp"
#include "support/progress.hpp"

namespace kermack::execution {

/// A command reads only the fields that it has flags for.
struct Job {
  std::string command;  ///< `prior`, `fit`, `recover`, `calibrate` or `optimize`
  engine::ModelSource source;
  infer::Settings sampler;  ///< whose `draws` gives way to the next field
  std::optional<std::size_t> draws;
  std::optional<std::string> at;
  std::string until;
  std::optional<std::size_t> replicates;
  bool mle = false;
  bool profile = false;
  std::string each;  ///< if not empty, the column that tells regions apart
};

/// `model` is loaded from the job's source, and the job has no `each`.
commands::CommandResult perform(const Job& job, const engine::Model& model,
                                const Execution& execution);

/// The model's files, and those that the job names itself.
run::Inputs inputs_of(const Job& job, run::Inputs of_model);
/// The job as a run's record.
results::Record plan_of(const Job& job);
/// All that a checkpoint's entries depend on, apart from the inputs. It leaves out how many draws
/// are wanted, so that a longer run can go on from a shorter one.
std::string identity_of(const Job& job);

/// The job of an unfinished run, or of a finished fit or recovery, reading the run's own files.
/// Throws InputError for any other run.
Job job_of(const run::Run& run);
/// The job of a finished run, with more draws a chain or a higher precision.
Job longer_job(const run::Run& run, std::optional<std::size_t> draws,
               std::optional<std::size_t> until_ess, std::optional<std::size_t> max_draws);

}  // namespace kermack::execution
