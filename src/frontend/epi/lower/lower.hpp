// From a program to a definition: everything unrolled to scalar nodes.
#pragma once

#include <span>

#include "frontend/epi/problems.hpp"
#include "frontend/epi/resolve/program.hpp"
#include "model/spec/definition.hpp"

namespace kermack::epi {

/// `scenarios` apply one on top of the other. The result is usable only if there is no error, and
/// lacks the lists that describe the source. Adds to the notes of the program's tables.
model::Definition lower(Program& program, std::span<const Scenario* const> scenarios,
                        Problems& problems);

}  // namespace kermack::epi
