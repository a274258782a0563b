// The starting points that a user asks for with `--init`.
#pragma once

#include "engine/model.hpp"
#include "engine/predictive/draw_table.hpp"
#include "model/compile/density.hpp"

namespace kermack::engine {

/// Empty if the text is a file's name. Throws InputError for a negative number.
std::optional<double> init_radius(const std::string& text);

/// One for each chain, in the density's free coordinates; none without `--init`. What a file leaves
/// out is drawn. Throws InputError, with the cause, if the density rejects every such point.
Points given_starts(const Model& model, model::Density& density, std::size_t chains,
                    std::uint64_t seed);

}  // namespace kermack::engine
