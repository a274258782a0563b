// Does solver error bias the posterior? After Timonen, Siccha, Bales, Lähdesmäki and Vehtari
// (2023).
#pragma once

#include "workflow/criticism/findings.hpp"
#include "workflow/draw_table.hpp"
#include "workflow/model.hpp"
#include "workflow/posterior.hpp"

namespace kermack::workflow {

/// `log_ratios` has, for each of the draws `audited`, the log likelihood at tightened tolerances
/// less the one that the sampler saw; NaN where the tight solve failed. Returns false if it finds
/// `solver_error`.
bool audit_solver(const ode::Settings& solver, const DrawTable& table,
                  std::span<const std::size_t> audited, std::span<const double> log_ratios,
                  const std::string& first_failure, run::Record& record);

/// Weights cannot restore a region that has no draws because solver error made the data impossible
/// there, as a negative mean does. This proposes points around the draws, and solves those that
/// `density` rejects again at tightened tolerances. Returns false if it finds `solver_error`.
bool audit_rejections(const Model& model, const ode::Settings& solver,
                      const model::Density& density, const Posterior& posterior,
                      run::Record& record);

/// The question of `audit_solver`, for a model that `takes_fixed_steps`: solves some draws again at
/// a quarter of the step. `log_likelihood` is that of every draw, as the sampler saw it.
void audit_steps(const Model& model, const DrawTable& table, std::span<const double> log_likelihood,
                 const Execution& execution, run::Record& record);

}  // namespace kermack::workflow
