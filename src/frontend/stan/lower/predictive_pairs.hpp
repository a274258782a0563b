// Finding the generated arrays that simulate a program's data.
#pragma once

#include "frontend/stan/run/interpreter.hpp"
#include "model/spec/program.hpp"

namespace kermack::stan {

/// Fills in the program's `predictive_pairs` and `observed`. A generated array that is made of
/// random draws replicates observed data of its shape, or a slice of them that `~` observes, if it
/// is named after them, or else if each is the other's only match with that distribution.
void find_predictive_pairs(const Tree& tree, Interpreter& interpreter,
                           std::span<const model::Routine> routines,
                           const model::Definition& definition, model::Program& program);

}  // namespace kermack::stan
