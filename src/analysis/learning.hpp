// What did the data add to the priors, and do the two agree?
#pragma once

#include "diagnose/sensitivity.hpp"
#include "engine/predictive/draw_table.hpp"
#include "results/findings.hpp"

namespace kermack::analysis {

/// Finds pairs that the data cannot separate, posteriors that repeat their priors, and priors that
/// the data contradict. `log_likelihood` has an entry for each posterior draw. Returns each
/// variable's sensitivity to the likelihood and to the priors, hierarchical ones left aside.
std::vector<diagnose::Sensitivity> criticise_learning(const model::Definition& definition,
                                                      const engine::DrawTable& posterior,
                                                      const engine::DrawTable& prior,
                                                      std::span<const double> log_likelihood,
                                                      const Execution& execution,
                                                      results::Findings& findings);

/// The share of draws beyond each end of a range that the model states with `expect`.
struct OutsideShare {
  double below = 0;
  double above = 0;
  double undefined = 0;
  std::vector<double> values;  ///< at each draw

  [[nodiscard]] double total() const { return below + above + undefined; }
};

/// One for each of the definition's expectations.
std::vector<OutsideShare> outside_shares(const model::Definition& definition,
                                         const engine::DrawTable& draws);
/// `subject` is `prior` or `posterior`.
void criticise_expectations(const model::Definition& definition, const engine::DrawTable& draws,
                            std::string_view subject, results::Findings& findings);

}  // namespace kermack::analysis
