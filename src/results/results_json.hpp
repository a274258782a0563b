// The numbers among the exhibits, as JSON and back: what `--json` prints and what a run keeps.
#pragma once

#include "results/json.hpp"
#include "results/report_data.hpp"

namespace kermack::results {

inline constexpr const char* results_file = "results.json";

/// Sensitivities and truths, expectations, modes, the streams' scores, calibration, outcomes and
/// comparison. Draws and anything that varies in time are left out.
Json figures_json(const ReportData& report_data);
/// The record and the summary, followed by the same.
Json results_json(const ReportData& report_data);
/// From each parameter's name to its value, which is a form that `--at` and `--init` read.
Json estimate_json(const Optimisation& optimisation);

/// The inverse of the first two.
ReportData restore_results(const Json& stored);

}  // namespace kermack::results
