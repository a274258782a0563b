// Did the sampler work? Divergences, mixing, effective size, tree depth, energy, failed solves.
#pragma once

#include "model/density.hpp"
#include "workflow/criticism/findings.hpp"
#include "workflow/draw_table.hpp"

namespace kermack::workflow {

bool differs_by_rounding(double a, double b);

/// The smaller of the bulk and the tail ESS. A reported number may well be constant, and then has
/// none. A variable that `must_vary` and has none has not been sampled, and gets 0.
std::optional<double> judged_ess(const run::SummaryRow& row, bool must_vary);

/// `table` holds `draws`. Its first variables are the parameters, and `free` says of each whether
/// it can vary.
void criticise_sampling(const run::Draws& draws, const DrawTable& table,
                        const std::vector<bool>& free, std::span<const run::SummaryRow> summary,
                        Findings& findings);

/// The part of that which applies to any draws: reported numbers that are not finite.
void criticise_values(const DrawTable& table, Findings& findings);

/// Failures before the kept draws cannot bias them, and get a note in place of a finding. `when`
/// describes the `kept` ones.
void report_failed_solves(const model::SolveFailures& failures, std::size_t kept,
                          std::string_view when, run::Record& record);

}  // namespace kermack::workflow
