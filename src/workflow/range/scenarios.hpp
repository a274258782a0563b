// The range of a forecast, in each of its scenarios.
#pragma once

#include <span>
#include <vector>

#include "workflow/exhibits.hpp"
#include "workflow/model.hpp"
#include "workflow/progress.hpp"

namespace kermack::workflow {

/// Adds findings to the exhibits of a prediction, which hold its scenarios and the fit's draws.
/// `definitions` match those scenarios, and the first is the model as fitted. A fault that several
/// share is told once.
void criticise_forecast_range(const ModelSource& source,
                              std::span<const model::Definition> definitions, double end,
                              Exhibits& exhibits, const Execution& execution);

}  // namespace kermack::workflow
