// Which states feed back on each other, and so can grow again after they have dwindled.
#pragma once

#include <cstdint>
#include <vector>

#include "ode/lower/lowered.hpp"

namespace kermack::ode {

/// For each node, the number of its strongly connected component. `edges` holds each node's
/// successors.
std::vector<std::uint32_t> strong_components(const std::vector<std::vector<std::uint32_t>>& edges);

/// Returns, for each state, whether it lies in a feedback loop whose rates change during a solve.
/// Any other state that decays goes on decaying, so only an inflow or an event can bring it back.
/// It adds nodes to the system's graph.
std::vector<bool> find_returning_states(Lowered& system);

}  // namespace kermack::ode
