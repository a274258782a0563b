// The differential equations of a Stan program, each as a model of its own.
#pragma once

#include <vector>

#include "model/spec/definition.hpp"

namespace kermack::analysis {

struct ProgramSolve {
  /// It has the program's parameters, and a compartment for each state, named `y[1]`, `y[2]` and so
  /// on. It keeps `program`, so that the checks can tell where it is from.
  model::Definition definition;
  double end;
  Location where;
};

/// The first few solves that the density reads, with those that continue one another joined. One
/// that reads the result of another is left out.
std::vector<ProgramSolve> program_solves(const model::Definition& definition);

}  // namespace kermack::analysis
