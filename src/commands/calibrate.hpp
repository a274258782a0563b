// `calibrate`: simulation-based calibration (Talts et al. 2018; Modrák et al. 2023).
#pragma once

#include <optional>

#include "commands/shared/command_result.hpp"
#include "engine/model.hpp"
#include "infer/sample.hpp"
#include "support/progress.hpp"

namespace kermack::commands {

struct CalibrationSettings {
  std::size_t replicates = 200;
  infer::Settings sampler;  ///< whose `draws` gives way to the next field
  /// For each chain. Unset, a replicate starts with few and takes more if they are correlated.
  std::optional<std::size_t> draws;
  /// If set, truths and data come from this model, which has the same parameters and observed
  /// cells as the one that is fitted.
  std::optional<model::Definition> generator;
};

CommandResult calibrate(const engine::Model& model, const CalibrationSettings& settings,
                        const Execution& execution = {});

}  // namespace kermack::commands
