// Findings, and the verdict that follows from them.
#pragma once

#include <algorithm>
#include <vector>

#include "results/record.hpp"

namespace kermack::results {

using Findings = std::vector<Finding>;

/// Puts the gravest findings first. The verdict is that of the gravest; notes leave it `ok`.
inline void conclude(Record& record) {
  Findings& findings = record.findings;
  std::stable_sort(findings.begin(), findings.end(),
                   [](const Finding& a, const Finding& b) { return a.severity > b.severity; });
  const Severity worst = findings.empty() ? Severity::note : findings[0].severity;
  record.verdict = Verdict::ok;
  if (worst == Severity::warning) record.verdict = Verdict::warning;
  if (worst == Severity::unreliable) record.verdict = Verdict::unreliable;
}

}  // namespace kermack::results
