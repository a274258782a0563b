// Findings about mass that the chains reached only in part, or missed altogether.
#pragma once

#include "engine/inference/posterior.hpp"
#include "results/findings.hpp"
#include "results/report_data.hpp"

namespace kermack::analysis {

struct ModeCriticism {
  std::vector<results::Mode> modes;  ///< empty unless there is more than one
  /// If the chains are in separate modes, in about the proportions of the modes' masses: the chains
  /// of each mode, numbered from 0. Their convergence must then be judged mode by mode.
  std::vector<std::vector<std::size_t>> balanced_groups;
};

/// Adds the findings `separate_modes`, `other_mode` and `missed_mass`, and a note on the search, to
/// a record that has its seed. `density` is the one that the posterior was drawn from, and
/// `differentiable` is the same with a gradient; both have the posterior's centring.
ModeCriticism criticise_modes(const engine::Model& model, const model::Density& density,
                              const model::Density& differentiable,
                              const engine::Posterior& posterior, const Execution& execution,
                              results::Record& record);

}  // namespace kermack::analysis
