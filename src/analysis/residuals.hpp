// Does the fitted model look like the data?
#pragma once

#include <span>

#include "model/spec/definition.hpp"
#include "results/findings.hpp"
#include "results/report_data.hpp"

namespace kermack::analysis {

/// Finds intervals that cover too few observations, and residuals that come in runs.
void criticise_residuals(const model::Definition& definition,
                         std::span<const results::Stream> streams, results::Findings& findings);

}  // namespace kermack::analysis
