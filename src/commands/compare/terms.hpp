// The terms of a likelihood: matching them between runs, and their values at each draw.
#pragma once

#include <string>
#include <vector>

#include "engine/predictive/replay.hpp"
#include "engine/stored.hpp"

namespace kermack::commands {

struct Term {
  std::string series;  ///< or all those of a multinomial
  double time;
  std::string observed;  ///< in words
  bool discrete;
};

/// In the order of `model::Simulator`. Those of a Stan program are the elements of its `log_lik`.
std::vector<Term> terms_of(const model::Definition& definition);

/// For each term of `first`, its place among those of `other`. A term is known by its column,
/// stratum and date, so tables may be named and ordered differently. Throws InputError, saying
/// which differ, unless both were fitted to the same observations.
std::vector<std::size_t> match_terms(const engine::StoredFit& first,
                                     const engine::StoredFit& other);

/// By term. Throws InputError if a solve fails, since a score that left it out would be biased.
engine::Ensemble pointwise_log_likelihood(const model::Simulator& simulator, std::size_t terms,
                                          const engine::Points& points, const Execution& execution);

/// The same for a Stan program, at these of its stored draws.
engine::Ensemble stored_log_likelihood(const engine::StoredFit& fit, const engine::DrawTable& table,
                                       std::span<const std::size_t> draws);

}  // namespace kermack::commands
