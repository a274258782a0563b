// Warm-up. The chains run side by side in windows, and between windows pool what they have seen.
#pragma once

#include <deque>

#include "infer/nuts/nuts_chain.hpp"

namespace kermack::infer {

/// Tunes walkers that have started, and notes its choices in their records.
void warm_up(std::deque<NutsChain>& nuts_chains, const Team& team);

}  // namespace kermack::infer
