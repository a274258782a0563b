// Can the weighted draws of an approximation stand for the posterior?
#pragma once

#include "infer/sample.hpp"
#include "results/findings.hpp"
#include "results/report_data.hpp"

namespace kermack::analysis {

/// Whether the draws are near enough to the posterior to tell anything about it.
bool is_usable(const results::Weighting& weighting);
void criticise_weighting(const results::Weighting& weighting, infer::Method method,
                         results::Findings& findings);

}  // namespace kermack::analysis
