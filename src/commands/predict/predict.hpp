// `predict`: forecasts and scenarios from the joint draws of a fit.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "commands/shared/command_result.hpp"
#include "engine/stored.hpp"
#include "support/progress.hpp"

namespace kermack::commands {

struct PredictionSettings {
  std::string until;  ///< a number or a date; else the end of the data
  std::optional<double>
      every;  ///< the step of the curves; else 1, unless that is far too coarse or fine
  std::vector<std::string> scenarios;  ///< declared ones; if none is named, all
  /// One more scenario; or, with `scenarios`, one more on top of each of those.
  std::map<std::string, std::string> changes;
  std::string from;  ///< when `changes` begin; else at the start
  std::size_t draws = 1000;
  std::size_t paths = 100;            ///< the draws whose whole course goes into draws.csv
  bool independent = false;           ///< also with each parameter's draws shuffled on their own
  bool strata = false;                ///< compartments and flows by stratum, not summed
  std::optional<std::uint64_t> seed;  ///< else the fit's
};

/// The first scenario is the model as fitted. All scenarios share the same draws, so that their
/// differences are paired.
CommandResult predict(const engine::StoredFit& fit, const PredictionSettings& settings,
                      const Execution& execution = {});

/// The settings that made a prediction's record.
PredictionSettings prediction_settings_of(const results::Record& record);

}  // namespace kermack::commands
