// Warm-up of NUTS. The chains run in parallel in windows, and pool their draws between windows.
#pragma once

#include <deque>

#include "infer/nuts/nuts_chain.hpp"

namespace kermack::infer {

/// Adapts chains that have been started, and notes its choices in their records.
void warm_up(std::deque<NutsChain>& nuts_chains, const Team& team);

}  // namespace kermack::infer
