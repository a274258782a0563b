// Did the sampler work? Divergences, mixing, effective size, tree depth, energy, failed solves.
#pragma once

#include "engine/predictive/draw_table.hpp"
#include "model/compile/density.hpp"
#include "results/findings.hpp"

namespace kermack::analysis {

/// `table` holds `draws`. Its first variables are the parameters, and `free` says of each whether
/// it can vary.
void criticise_sampling(const results::Draws& draws, const engine::DrawTable& table,
                        const std::vector<bool>& free, std::span<const results::SummaryRow> summary,
                        results::Findings& findings);

/// The part of that which applies to any draws: reported numbers that are not finite.
void criticise_values(const engine::DrawTable& table, results::Findings& findings);

/// Failures before the kept draws cannot bias them, and get a note in place of a finding. `when`
/// describes the `kept` ones.
void report_failed_solves(const model::SolveFailures& failures, std::size_t kept,
                          std::string_view when, results::Record& record);

}  // namespace kermack::analysis
