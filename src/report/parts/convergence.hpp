// R-hat and effective sample sizes against their limits.
#pragma once

#include <string>
#include <vector>

#include "report/plot/figure.hpp"
#include "results/summary.hpp"

namespace kermack::report {

struct ConvergenceRow {
  std::string label;
  results::SummaryRow summary;
};

/// Adds a pair of charts for every 40 rows, and the legend.
void add_convergence(Figure& figure, const std::vector<ConvergenceRow>& rows);

}  // namespace kermack::report
