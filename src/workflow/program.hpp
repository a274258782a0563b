// The parts of the workflow that are different for a Stan program.
#pragma once

#include "infer/sample.hpp"
#include "model/density.hpp"
#include "workflow/draw_table.hpp"
#include "workflow/exhibits.hpp"
#include "workflow/model.hpp"

namespace kermack::workflow {

/// Throws InputError for a program: `command` does not apply to it, because of `reason`.
void refuse_program(const Model& model, std::string_view command, std::string_view reason);

/// Adds the transformed parameters and generated quantities to draws of the parameters, and a
/// finding if any could not be made or if rejections may explain the divergences. Returns what the
/// program printed.
std::string add_generated(const model::Definition& definition, const ode::Settings& solver,
                          run::Draws& draws, run::Record& record, const Execution& execution);

/// The data that generated arrays mirror, against those arrays.
std::vector<exhibit::Stream> mirrored_streams(const model::Definition& definition,
                                              const DrawTable& table, std::uint64_t seed);
/// Which arrays those are, as a sentence.
std::string mirrors_note(const model::Definition& definition);

/// Evaluates some draws again with `tight`, and judges as `audit_solver` does.
bool audit_program(const ode::Settings& solver, const model::Density& tight,
                   const std::vector<infer::Chain>& chains, const DrawTable& table,
                   run::Record& record, const Execution& execution);

}  // namespace kermack::workflow
