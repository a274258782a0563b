// Printing what each command gave, as text or as JSON. Each function returns the verdict.
#pragma once

#include "api/execute.hpp"

namespace kermack::cli {

results::Verdict print(const InitRequest& request, const std::vector<std::string>& paths,
                       bool json);
results::Verdict print(const CheckRequest& request, const api::CheckOutcome& outcome, bool json);
results::Verdict print(const SimulateRequest& request, const api::SimulateOutcome& outcome,
                       bool json);
results::Verdict print(const ImportRequest& request, const commands::Imported& imported, bool json);
results::Verdict print(const GradientRequest& request, const api::GradientOutcome& outcome,
                       bool json);
results::Verdict print(const ReportRequest& request, const api::ReportOutcome& outcome, bool json);
results::Verdict print(const ExportRequest& request, const results::Json& description, bool json);
/// This serves every command that gives a run. It throws the outcome's failure, after printing.
results::Verdict print(const api::RunOutcome& outcome, bool json);

}  // namespace kermack::cli
