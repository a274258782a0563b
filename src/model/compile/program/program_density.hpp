// The parts of a density and of a declared gradient that are a program's own.
#pragma once

#include "jit/kernel.hpp"
#include "model/compile/density.hpp"
#include "model/compile/program/linked.hpp"

namespace kermack::model {

/// Machine code, unless that would take too long to compile: then the plain evaluator is better.
std::optional<jit::Kernel> kernel_if_quick(const expr::Graph& graph,
                                           std::span<const expr::Output> outputs);

/// The sizes are those of the largest solve. `graph` holds the links' inputs.
Compilation describe_program(const expr::Graph& graph, const Definition& definition,
                             const std::vector<Link>& links);

/// As `declared_gradient`, for a definition that has a program.
DeclaredGradient program_gradient(const Definition& definition, const ode::Settings& settings,
                                  std::span<const double> parameters);

}  // namespace kermack::model
