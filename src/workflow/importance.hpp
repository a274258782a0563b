// From an approximation's proposals to draws, by Pareto-smoothed importance resampling.
#pragma once

#include <vector>

#include "infer/approximate/approximate.hpp"
#include "workflow/criticism/findings.hpp"
#include "workflow/draw_table.hpp"
#include "workflow/exhibits.hpp"

namespace kermack::workflow {

/// How many proposals that many draws are resampled from.
std::size_t proposals_for(std::size_t draws);

struct Resampled {
  std::vector<infer::Chain> chains;  ///< one shuffled sample, cut into equal parts
  exhibit::Weighting weighting;
};

/// Where the weights leave only a handful of proposals, resampling would shrink every interval to
/// nothing, so the draws are the approximation's own. Throws InputError if all were rejected.
Resampled resample(const infer::Proposals& proposals, const infer::Settings& settings);

/// Puts the figures of weighted draws in place of those that assume Markov chains.
void restate_precision(const exhibit::Weighting& weighting, std::span<run::SummaryRow> summary);
/// Whether the draws are near enough to the posterior to tell anything about it.
bool is_usable(const exhibit::Weighting& weighting);
void criticise_weighting(const exhibit::Weighting& weighting, infer::Method method,
                         Findings& findings);

}  // namespace kermack::workflow
