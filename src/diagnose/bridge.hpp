// Bridge sampling: the integral of an unnormalised density, from draws of it and of a proposal.
#pragma once

#include <cstddef>
#include <span>

namespace kermack::diagnose {

/// Both fields are NaN if the iteration does not converge, as when the two samples do not overlap.
struct Bridge {
  double log_mass;
  /// This is the relative error of the mass, which is also about the standard error of its log.
  double relative_error;
};

/// Both spans hold log ratios: the unnormalised log density minus the proposal's normalised one.
/// `at_posterior` holds `chains` chains of equal length, one after another, which must not be the
/// draws that the proposal was fitted to. `at_proposal` comes from independent draws of the
/// proposal, and is -infinity where the density is 0.
Bridge bridge_sample(std::span<const double> at_posterior, std::size_t chains,
                     std::span<const double> at_proposal);

}  // namespace kermack::diagnose
