// The differential equations of a Stan program, each as a model of its own.
#pragma once

#include "engine/engine.hpp"

namespace kermack::engine {

/// The first few solves that the density reads, with those that continue one another joined. One
/// that reads the result of another is left out. States are named `y[1]`, `y[2]` and so on.
std::vector<EmbeddedSolve> program_solves(const model::Definition& definition);

}  // namespace kermack::engine
