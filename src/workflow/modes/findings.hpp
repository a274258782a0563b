// Findings about mass that the chains reached only in part, or missed altogether.
#pragma once

#include "workflow/criticism/findings.hpp"
#include "workflow/exhibits.hpp"
#include "workflow/posterior.hpp"

namespace kermack::workflow {

/// Adds the findings `separate_modes`, `other_mode` and `missed_mass`, and a note on the search, to
/// a record that has its seed. `density` is the one that the posterior was drawn from, and
/// `differentiable` is the same with a gradient; both have the posterior's centring.
/// Returns the modes, if there is more than one.
std::vector<exhibit::Mode> criticise_modes(const Model& model, const model::Density& density,
                                           const model::Density& differentiable,
                                           const Posterior& posterior, const Execution& execution,
                                           run::Record& record);

}  // namespace kermack::workflow
