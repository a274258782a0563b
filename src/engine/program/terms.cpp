#include "engine/program/terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/predictive/bands.hpp"
#include "model/spec/program.hpp"

namespace kermack::engine {

std::vector<Term> log_lik_terms(const model::Definition& definition) {
  std::vector<Term> terms;
  for (const model::Quantity& each : definition.numbers) {
    if (each.group != "log_lik") continue;
    terms.push_back({each.name, static_cast<double>(terms.size() + 1), {}, false});
  }
  return terms;
}

std::vector<std::size_t> match_programs(const StoredFit& first, const StoredFit& other) {
  for (const StoredFit* fit : {&first, &other}) {
    if (!fit->model.definition.program) {
      throw InputError(fmt::format("`{}` is not of a Stan program, so its observations cannot be "
                                   "matched with a `log_lik`",
                                   fit->folder),
                       "compare Stan programs with each other, and .epi models with each other");
    }
    if (log_lik_terms(fit->model.definition).size() < 2) {
      throw InputError(fmt::format("the program of `{}` has no array `log_lik`", fit->folder),
                       "give it one in generated quantities, with an element for each observation");
    }
  }
  const std::size_t count = log_lik_terms(first.model.definition).size();
  const std::size_t other_count = log_lik_terms(other.model.definition).size();
  const std::vector<double>& ours = first.model.definition.program->observed;
  const std::vector<double>& theirs = other.model.definition.program->observed;
  if (count == other_count && (ours == theirs || ours.empty() || theirs.empty()))
    return consecutive(0, count);
  throw InputError(
      fmt::format("`{}` and `{}` were fitted to different observations: {}", first.folder,
                  other.folder,
                  count == other_count
                      ? "the values of the observed data differ"
                      : fmt::format("`log_lik` has {} elements against {}", count, other_count)),
      "fit both to the same data; scores of different data do not compare");
}

Ensemble stored_log_likelihood(const StoredFit& fit, const DrawTable& table,
                               std::span<const std::size_t> draws) {
  const std::vector<Term> terms = log_lik_terms(fit.model.definition);
  const std::vector<std::string>& names = table.names();
  const std::size_t first = std::find(names.begin(), names.end(), terms[0].series) - names.begin();
  Ensemble values(terms.size(), draws.size());
  for (std::size_t term = 0; term < terms.size(); ++term) {
    for (std::size_t d = 0; d < draws.size(); ++d) {
      const double value = table.column(first + term)[draws[d]];
      if (!std::isfinite(value)) {
        throw InputError(
            fmt::format("in `{}`, `{}` is {} in a draw", fit.folder, names[first + term], value),
            "give every element of `log_lik` a finite value");
      }
      values.store(d, term, {&value, 1});
    }
  }
  return values;
}

}  // namespace kermack::engine
