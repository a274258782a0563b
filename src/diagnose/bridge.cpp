// The optimal bridge of Meng and Wong (1996), with the error of Frühwirth-Schnatter (2004).
#include "diagnose/bridge.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "diagnose/ess.hpp"
#include "diagnose/sample.hpp"
#include "math/special.hpp"

namespace kermack::diagnose {
namespace {

/// Returns the effective sample size, capped at the actual size. The actual size is also used where
/// the effective one is undefined.
double cautious_size(std::span<const double> draws, std::size_t chains) {
  return std::fmin(effective_size(draws, chains), static_cast<double>(draws.size()));
}

}  // namespace

Bridge bridge_sample(std::span<const double> at_posterior, std::size_t chains,
                     std::span<const double> at_proposal) {
  const auto proposals = static_cast<double>(at_proposal.size());
  const double log_odds = std::log(cautious_size(at_posterior, chains) / proposals);
  // For each draw, the chance that it came from the other sample, were the mass as estimated.
  std::vector<double> of_posterior(at_posterior.size());
  std::vector<double> of_proposal(at_proposal.size());
  double log_mass = mean(at_posterior);
  for (int iteration = 0; iteration < 1000 && std::isfinite(log_mass); ++iteration) {
    std::transform(at_posterior.begin(), at_posterior.end(), of_posterior.begin(),
                   [&](double ratio) { return math::inv_logit(log_mass - ratio - log_odds); });
    std::transform(at_proposal.begin(), at_proposal.end(), of_proposal.begin(),
                   [&](double ratio) { return math::inv_logit(ratio - log_mass + log_odds); });
    const double change = std::log(mean(of_proposal) / mean(of_posterior)) - log_odds;
    if (std::abs(change) < 1e-9 + 1e-15 * std::abs(log_mass)) {
      const auto error = [](std::span<const double> terms, double size) {
        return sd(terms) / (mean(terms) * std::sqrt(size));
      };
      return {log_mass + change,
              std::hypot(error(of_proposal, proposals),
                         error(of_posterior, cautious_size(of_posterior, chains)))};
    }
    log_mass += change;
  }
  return {NAN, NAN};
}

}  // namespace kermack::diagnose
