// The effective sample size of Markov chains, and the layout of draws that this folder uses: one
// span that holds `chains` chains of equal length, one after another.
#pragma once

#include <cstddef>
#include <span>

namespace kermack::diagnose {

/// Returns the length of one chain. Throws std::invalid_argument unless the draws divide evenly
/// into that many chains.
std::size_t chain_length(std::span<const double> draws, std::size_t chains);

/// Returns the effective sample size of the mean, with the chains neither split nor
/// rank-normalised. It is NaN for constant or non-finite draws, and for chains shorter than 3.
double effective_size(std::span<const double> draws, std::size_t chains);

}  // namespace kermack::diagnose
