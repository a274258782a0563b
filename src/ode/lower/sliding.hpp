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
  /// For sliding dynamics, two for each guard: see `Sizes::rate_if`.
  std::vector<expr::Id> one_sided_rates;
};

/// The slopes when any of the guards may be sliding; a sliding guard's condition is flagged off.
/// Exact as long as no two guards of one `entangled_guards` group slide at once.
Dynamics sliding_dynamics(Lowered& system);

/// Groups of guards that act on the same slope or on the same guard's rate.
std::vector<std::vector<std::uint32_t>> entangled_guards(Lowered& system);

}  // namespace kermack::ode
