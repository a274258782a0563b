// Whether chains in warm-up are sampling the same distribution.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/sample.hpp"

namespace kermack::infer {

/// Returns, for each chain, whether its log density from iteration `begin` on is far below another
/// chain's. Such a chain has not yet converged or is in a minor mode, and its draws would spoil the
/// metric that the others learn.
std::vector<bool> stragglers(std::span<const Draws* const> chains, std::size_t begin);

/// Returns the largest split R-hat of the log density and the coordinates, from iteration `begin`
/// on. It only decides when warm-up may end. The diagnostics of a fit are computed elsewhere.
double disagreement(std::span<const Draws* const> chains, std::size_t begin);

}  // namespace kermack::infer
