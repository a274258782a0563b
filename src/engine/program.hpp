// The parts of the workflow that are different for a Stan program.
#pragma once

#include "engine/model.hpp"
#include "engine/predictive/draw_table.hpp"
#include "infer/sample.hpp"
#include "model/compile/density.hpp"
#include "results/report_data.hpp"

namespace kermack::engine {

/// Throws InputError for a program: `command` does not apply to it, because of `reason`.
void refuse_program(const Model& model, std::string_view command, std::string_view reason);

/// Adds the transformed parameters and generated quantities to draws of the parameters, and a
/// finding if any could not be made or if rejections may explain the divergences. Returns what the
/// program printed.
std::string add_generated(const model::Definition& definition, const ode::Settings& solver,
                          results::Draws& draws, results::Record& record,
                          const Execution& execution);

/// The data that generated arrays mirror, against those arrays.
std::vector<results::Stream> paired_streams(const model::Definition& definition,
                                            const DrawTable& table, std::uint64_t seed);
/// Which arrays those are, as a sentence.
std::string predictive_pairs_note(const model::Definition& definition);

}  // namespace kermack::engine
