// `fit` and `recover`: sampling the posterior, and criticising the result.
#pragma once

#include <optional>

#include "commands/shared/command_result.hpp"
#include "engine/point.hpp"
#include "infer/sample.hpp"
#include "support/progress.hpp"

namespace kermack::commands {

CommandResult fit(const engine::Model& model, const infer::Settings& sampler,
                  const Execution& execution = {});

/// Fits data that are simulated from `at`, with prior medians for what that leaves out, or without
/// a point from a prior draw.
CommandResult recover(const engine::Model& model, const std::optional<engine::Point>& at,
                      const infer::Settings& sampler, const Execution& execution = {});

}  // namespace kermack::commands
