// Sliding along a threshold.
//
// A lockdown that holds while I exceeds a threshold may push I down while its absence pushes I up.
// The solution then stays on the threshold, with the condition on for just the share of the time
// that keeps it there (Filippov's construction).
#pragma once

#include <vector>

#include "ode/lower/lowered.hpp"

namespace kermack::ode {

struct Dynamics {
  std::vector<expr::Id> derivatives;
  /// Sliding dynamics have two of these for each guard; see `Sizes::rate_if`.
  std::vector<expr::Id> one_sided_rates;
};

/// Returns the derivatives for when any of the guards may be sliding. A sliding guard's condition
/// must be flagged as off. The result is exact as long as no two guards of one `entangled_guards`
/// group slide at once.
Dynamics sliding_dynamics(Lowered& system);

/// Returns the groups of guards that act on the same derivative or on the same guard's rate.
std::vector<std::vector<std::uint32_t>> entangled_guards(Lowered& system);

}  // namespace kermack::ode
