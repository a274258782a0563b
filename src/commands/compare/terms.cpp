#include "commands/compare/terms.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "engine/predictive/bands.hpp"
#include "engine/words.hpp"
#include "model/spec/program.hpp"

namespace kermack::commands {
namespace {

/// Whether two tables have an observed column of the same name.
bool columns_clash(const model::Definition& definition) {
  std::map<std::string, std::string> tables;
  for (const model::Observation& observation : definition.observations) {
    for (const model::Series& series : observation.series) {
      if (tables.try_emplace(series.column, series.table).first->second != series.table)
        return true;
    }
  }
  return false;
}

/// Exact, so that equal texts mean equal data. Adding 0 drops the sign of a zero.
std::string value_in_words(const model::Row& row, std::size_t series) {
  return row.censored ? describe(*row.censored) : fmt::format("{}", row.observed[series] + 0.0);
}

/// From a term's key to its place and its values by series.
using KeyedTerms =
    std::map<std::string, std::pair<std::size_t, std::map<std::string, std::string>>>;

KeyedTerms keyed_terms(const model::Definition& definition, bool by_table) {
  KeyedTerms keyed;
  std::size_t place = 0;
  for (const model::Observation& observation : definition.observations) {
    for (const model::Row& row : observation.rows) {
      std::map<std::string, std::string> values;
      for (std::size_t s = 0; s < row.observed.size(); ++s) {
        const model::Series& series = observation.series[s];
        values[fmt::format("{}\n{}\n{}\n", by_table ? series.table : "", series.column,
                           series.stratum)] = value_in_words(row, s);
      }
      std::string key = engine::time_text(definition, row.time) + "\n";
      for (const auto& entry : values) key += entry.first;
      keyed[key] = {place++, std::move(values)};
    }
  }
  return keyed;
}

std::string term_in_words(const model::Definition& definition, const Term& term) {
  return fmt::format("`{}` at {}", term.series, engine::time_text(definition, term.time));
}

/// In the order of the model.
std::vector<std::string> in_model_order(const std::map<std::size_t, std::string>& texts) {
  std::vector<std::string> ordered;
  ordered.reserve(texts.size());
  for (const auto& entry : texts) ordered.push_back(entry.second);
  return ordered;
}

void add_unmatched(const engine::StoredFit& fit, const KeyedTerms& own, const KeyedTerms& other,
                   std::vector<std::string>& differences) {
  const std::vector<Term> terms = terms_of(fit.model.definition);
  std::map<std::size_t, std::string> texts;
  for (const auto& [key, entry] : own) {
    if (other.contains(key)) continue;
    texts[entry.first] = term_in_words(fit.model.definition, terms[entry.first]);
  }
  if (texts.empty()) return;
  differences.push_back(
      fmt::format("only `{}` has {}", fit.folder, engine::listed(in_model_order(texts), 3)));
}

constexpr const char* pointwise_name = "log_lik";

/// Nothing says which datum an element of `log_lik` is of, so elements are matched by place.
std::vector<std::size_t> match_programs(const engine::StoredFit& first,
                                        const engine::StoredFit& other) {
  for (const engine::StoredFit* fit : {&first, &other}) {
    if (!fit->model.definition.program) {
      throw InputError(fmt::format("`{}` is not of a Stan program, so its observations cannot be "
                                   "matched with a `log_lik`",
                                   fit->folder),
                       "compare Stan programs with each other, and .epi models with each other");
    }
    if (terms_of(fit->model.definition).size() < 2) {
      throw InputError(fmt::format("the program of `{}` has no array `log_lik`", fit->folder),
                       "give it one in generated quantities, with an element for each observation");
    }
  }
  const std::size_t count = terms_of(first.model.definition).size();
  const std::size_t other_count = terms_of(other.model.definition).size();
  const std::vector<double>& ours = first.model.definition.program->observed;
  const std::vector<double>& theirs = other.model.definition.program->observed;
  if (count == other_count && (ours == theirs || ours.empty() || theirs.empty()))
    return engine::consecutive(0, count);
  throw InputError(
      fmt::format("`{}` and `{}` were fitted to different observations: {}", first.folder,
                  other.folder,
                  count == other_count
                      ? "the values of the observed data differ"
                      : fmt::format("`log_lik` has {} elements against {}", count, other_count)),
      "fit both to the same data; scores of different data do not compare");
}

}  // namespace

engine::Ensemble stored_log_likelihood(const engine::StoredFit& fit, const engine::DrawTable& table,
                                       std::span<const std::size_t> draws) {
  const std::vector<Term> terms = terms_of(fit.model.definition);
  const std::vector<std::string>& names = table.names();
  const std::size_t first = std::find(names.begin(), names.end(), terms[0].series) - names.begin();
  engine::Ensemble values(terms.size(), draws.size());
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

std::vector<Term> terms_of(const model::Definition& definition) {
  std::vector<Term> terms;
  for (const model::Quantity& each : definition.numbers) {
    if (!definition.program || each.group != pointwise_name) continue;
    terms.push_back({each.name, static_cast<double>(terms.size() + 1), {}, false});
  }
  for (const model::Observation& observation : definition.observations) {
    std::string name;
    for (const model::Series& series : observation.series) {
      name += (name.empty() ? "" : ", ") + series.name;
    }
    const bool discrete = !observation.family || math::info(*observation.family).discrete;
    for (const model::Row& row : observation.rows) {
      std::string values = value_in_words(row, 0);
      for (std::size_t s = 1; s < row.observed.size(); ++s) values += ", " + value_in_words(row, s);
      terms.push_back({name, row.time, std::move(values), discrete});
    }
  }
  return terms;
}

std::vector<std::size_t> match_terms(const engine::StoredFit& first,
                                     const engine::StoredFit& other) {
  if (first.model.definition.program || other.model.definition.program) {
    return match_programs(first, other);
  }
  const model::Definition& definition = first.model.definition;
  const bool by_table = columns_clash(definition) || columns_clash(other.model.definition);
  const KeyedTerms ours = keyed_terms(definition, by_table);
  const KeyedTerms theirs = keyed_terms(other.model.definition, by_table);
  const std::vector<Term> terms = terms_of(definition);
  const std::vector<Term> other_terms = terms_of(other.model.definition);
  std::vector<std::size_t> places(terms.size());
  std::map<std::size_t, std::string> changed;
  for (const auto& [key, entry] : ours) {
    const auto match = theirs.find(key);
    if (match == theirs.end()) continue;
    places[entry.first] = match->second.first;
    if (entry.second == match->second.second) continue;
    const Term& term = terms[entry.first];
    changed[entry.first] = fmt::format("{} ({} against {})", term_in_words(definition, term),
                                       term.observed, other_terms[match->second.first].observed);
  }
  std::vector<std::string> differences;
  add_unmatched(first, ours, theirs, differences);
  add_unmatched(other, theirs, ours, differences);
  if (!changed.empty())
    differences.push_back("the values differ for " + engine::listed(in_model_order(changed), 3));
  if (differences.empty()) return places;
  throw InputError(
      fmt::format("`{}` and `{}` were fitted to different observations: {}", first.folder,
                  other.folder, fmt::join(differences, "; ")),
      "fit both to the same rows and columns; scores of different data do not compare");
}

engine::Ensemble pointwise_log_likelihood(const model::Simulator& simulator, std::size_t terms,
                                          const engine::Points& points,
                                          const Execution& execution) {
  engine::Ensemble values(terms, points.size());
  const model::SolveFailures failures = engine::for_each_solution(
      simulator, points, execution, [&](std::size_t draw, const model::Simulator& solved) {
        values.store(draw, 0, solved.log_likelihood());
      });
  if (failures.count == 0) return values;
  throw InputError(fmt::format("{} of {} cannot be solved over all the data. The first: {}",
                               failures.count, engine::counted(points.size(), "draw"),
                               failures.first_cause));
}

}  // namespace kermack::commands
