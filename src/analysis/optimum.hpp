// How far an optimum and its intervals can be trusted.
#pragma once

#include "results/findings.hpp"
#include "results/report_data.hpp"

namespace kermack::analysis {

/// `collapsed` counts the climbs that rose above the estimate without ever arriving.
void criticise_optimum(const results::Optimisation& found, std::size_t collapsed,
                       results::Findings& findings);

}  // namespace kermack::analysis
