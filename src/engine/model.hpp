// Loading a model, whatever its language, with all that a run must remember of how.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "model/spec/definition.hpp"
#include "model/spec/lowering_request.hpp"
#include "ode/settings.hpp"
#include "run/folder.hpp"

namespace kermack::engine {

struct SolverChoices {
  /// Without it, sampling takes one that suits the data, and all else the solver's default.
  std::optional<double> rtol;
  std::optional<double> atol;
  std::size_t max_steps = ode::Settings{}.max_steps;
  ode::Method method = ode::Method::automatic;
  ode::Sensitivity sensitivity = ode::Sensitivity::automatic;

  [[nodiscard]] ode::Settings settings() const {
    return {rtol.value_or(ode::Settings{}.rtol), atol, max_steps, method, sensitivity};
  }
};

struct ModelSource {
  std::string path;
  std::map<std::string, std::string> data;  ///< a table's name to the file to read in its place
  std::map<std::string, std::string> set;   ///< a constant or parameter to the text of its value
  SolverChoices solver;
  /// Where chains start, in turn: a file of values, or a radius in free coordinates.
  std::vector<std::string> init;
  /// If not empty, each table that has this column keeps only the rows of `region`.
  std::string region_column;
  std::string region;
  /// Whether the model is loaded only to read a run that was made of it.
  bool for_stored_run = false;
};

struct Model {
  ModelSource source;
  model::Definition definition;
};

/// A value of `--data` as `NAME=FILE`. A language that has only one data file lets the user leave
/// out its name.
std::string named_data(const std::string& model_path, const std::string& given);

/// The one way to a model: the file's ending picks the front end. Throws InputError.
Model load_model(const ModelSource& source, const model::LoweringRequest& request = {});

/// Whether the model's own fixed steps are in force, and not a solver that the user named.
bool takes_fixed_steps(const Model& model);
/// The same model, and the same observed values, with the step divided by `refinement` if it can
/// be.
model::Definition with_finer_steps(const Model& model, double refinement);

/// The files to copy into a run.
run::Inputs inputs_of(const Model& model);
/// The levels of a column in the model's observed tables, and the model's files.
std::pair<std::vector<std::string>, run::Inputs> regions_of(const ModelSource& source,
                                                            const std::string& column);
/// A run keeps the file of a flag among its tables, under a name that no table can have.
std::string given_input(const std::string& flag);
std::string init_input(std::size_t index);
/// Adds what `source_of` needs to a run's settings.
void record_source(const ModelSource& source, results::Settings& settings);
/// The source of a stored run, with the run's own copies of the files.
ModelSource source_of(const run::Run& run);

/// What the sampler solves with.
ode::Settings sampling_settings(const Model& model);
/// The setting of a fit that holds the tolerance that it sampled with.
inline constexpr const char* sampling_rtol_setting = "sampling_rtol";

/// Far more accurate than `settings`: what the checks of a fit solve with.
ode::Settings tightened(const ode::Settings& settings);

/// From `auto`, `rk45` or `bdf`, and from `auto`, `forward` or `adjoint`.
ode::Method solver_named(const std::string& name);
ode::Sensitivity sensitivity_named(const std::string& name);

}  // namespace kermack::engine
