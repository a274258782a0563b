// The terms of a Stan program's likelihood, which are the elements of its `log_lik`.
#pragma once

#include "engine/engine.hpp"

namespace kermack::engine {

std::vector<Term> log_lik_terms(const model::Definition& definition);

/// Does `match_terms`. Nothing says which datum an element is of, so elements are matched by place.
std::vector<std::size_t> match_programs(const StoredFit& first, const StoredFit& other);

/// By term, at these of the stored draws.
Ensemble stored_log_likelihood(const StoredFit& fit, const DrawTable& table,
                               std::span<const std::size_t> draws);

}  // namespace kermack::engine
