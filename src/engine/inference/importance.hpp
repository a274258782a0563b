// From an approximation's proposals to draws, by Pareto-smoothed importance resampling.
#pragma once

#include <vector>

#include "engine/predictive/draw_table.hpp"
#include "infer/approximate/approximate.hpp"
#include "results/report_data.hpp"

namespace kermack::engine {

/// How many proposals that many draws are resampled from.
std::size_t proposals_for(std::size_t draws);

struct Resampled {
  std::vector<infer::Chain> chains;  ///< one shuffled sample, cut into equal parts
  results::Weighting weighting;
};

/// Where the weights leave only a handful of proposals, resampling would shrink every interval to
/// nothing, so the draws are the approximation's own. Throws InputError if all were rejected.
Resampled resample(const infer::Proposals& proposals, const infer::Settings& settings);

/// Puts the figures of weighted draws in place of those that assume Markov chains.
void restate_precision(const results::Weighting& weighting, std::span<results::SummaryRow> summary);
}  // namespace kermack::engine
