// The summary and convergence diagnostics of one variable's chains, as R's posterior defines them.
#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace kermack::diagnose {

inline constexpr std::array summary_probabilities{0.025, 0.25, 0.5, 0.75, 0.975};

/// `mcse_mean`, `ess_bulk`, `ess_tail` and `rhat` are NaN for constant draws. `rhat` needs 4 draws
/// in each chain, and the other three need 6. Infinite draws leave `ess_bulk` and `rhat` defined.
/// `rhat` or `ess_tail` may be NaN for a variable with very few distinct values.
struct Summary {
  double mean;
  double sd;
  double mcse_mean;
  std::array<double, summary_probabilities.size()> quantiles;
  double ess_bulk;
  double ess_tail;
  /// This is the rank-normalised split R-hat: the larger of its bulk and folded forms.
  double rhat;
};

/// `draws` holds `chains` chains of equal length, one after another.
Summary summarise(std::span<const double> draws, std::size_t chains);

/// The estimated Bayesian fraction of missing information of one chain's energies.
double ebfmi(std::span<const double> energy);

}  // namespace kermack::diagnose
