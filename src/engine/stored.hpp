// A stored fit, ready to be built on.
#pragma once

#include "engine/model.hpp"
#include "run/folder.hpp"

namespace kermack::engine {

/// The `command` of a run that combines a fit of each region.
inline constexpr const char* each_command = "fit --each";

/// The observed cells of a recovery, as a JSON list.
inline constexpr const char* simulated_cells_file = "simulated_cells.json";

/// The model of a run, from the run's own inputs. That of a recovery has the simulated data.
Model model_of(const run::Run& run);

struct StoredFit {
  /// Throws InputError unless the run holds posterior draws of its model.
  explicit StoredFit(const std::string& path);

  std::string folder;
  run::Run run;
  Model model;
  results::Draws draws;
};

/// Throws InputError unless the draws are of the model's variables.
void require_matching(const Model& model, const results::Draws& draws, const std::string& folder);

}  // namespace kermack::engine
