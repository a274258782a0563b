#include "commands/export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "engine/predictive/bands.hpp"
#include "engine/stored.hpp"
#include "engine/words.hpp"
#include "table/unicode.hpp"

namespace kermack::commands {
namespace {

std::string last_word_of(std::string_view text) {
  text = table::trim(text);
  return std::string(text.substr(text.find_last_of(" \t\n") + 1));
}

/// From `x[a in age, region]` on the left of a statement, `x` to `age` and `region`. A place that
/// names no declared index is empty.
results::Json index_names(const model::Definition& definition) {
  std::set<std::string> declared;
  for (const model::Statement& statement : definition.statements) {
    if (statement.kind == "index") declared.insert(statement.name);
  }
  std::map<std::string, std::vector<std::string>> found;
  for (const model::Statement& statement : definition.statements) {
    const std::string_view text = statement.text;
    const std::size_t open = text.find_first_of("[=~");
    const std::size_t close = text.find(']', open);
    if (close == std::string_view::npos || text[open] != '[') continue;
    std::vector<std::string> names;
    for (std::size_t from = open + 1; from < close;) {
      const std::size_t end = std::min(text.find(',', from), close);
      const std::string word = last_word_of(text.substr(from, end - from));
      names.push_back(declared.contains(word) ? word : "");
      from = end + 1;
    }
    found.emplace(last_word_of(text.substr(0, open)), std::move(names));
  }
  results::Json indexes = results::Json::object();
  for (const auto& [name, names] : found) indexes.set(name, names);
  return indexes;
}

/// Observations as a table, kept by column.
class ObservationColumns {
 public:
  void add(const model::Series& series, const std::string& stratum, double time) {
    const std::string brackets = "[" + series.stratum + "]";
    const std::size_t cut = series.name.ends_with(brackets) ? brackets.size() : 0;
    series_.add(series.name.substr(0, series.name.size() - cut));
    strata_.add(stratum);
    times_.add(time);
  }
  [[nodiscard]] results::Json json() const {
    return results::Json::object()
        .set("series", series_)
        .set("stratum", strata_)
        .set("time", times_);
  }

 private:
  results::Json series_ = results::Json::list();
  results::Json strata_ = results::Json::list();
  results::Json times_ = results::Json::list();
};

}  // namespace

RunExport::RunExport(const std::string& folder)
    : folder_(folder), run_(run::Run::open(folder)), model_(engine::model_of(run_)) {}

results::Json RunExport::description() const {
  const model::Definition& definition = model_.definition;
  ObservationColumns cells;
  ObservationColumns terms;
  results::Json values = results::Json::list();
  for (const model::Observation& observation : definition.observations) {
    std::string strata;
    for (const model::Series& series : observation.series) {
      strata += (strata.empty() ? "" : " + ") + series.stratum;
    }
    for (const model::Row& row : observation.rows) {
      terms.add(observation.series[0], strata, row.time);
      for (std::size_t s = 0; s < row.observed.size(); ++s) {
        cells.add(observation.series[s], observation.series[s].stratum, row.time);
        values.add(row.censored ? results::Json() : results::Json(row.observed[s]));
      }
    }
  }
  results::Json json = results::Json::object();
  json.set("start_date",
           definition.start_date ? results::Json(*definition.start_date) : results::Json());
  json.set("indexes", definition.program ? results::Json::object() : index_names(definition));
  json.set("cells", cells.json().set("value", values)).set("terms", terms.json());
  return json;
}

Pointwise RunExport::pointwise(const Execution& execution) const {
  const model::Definition& definition = model_.definition;
  const results::Draws draws = run_.draws();
  if (draws.chains.empty()) throw InputError(fmt::format("the run `{}` has no draws", folder_));
  engine::require_matching(model_, draws, folder_);
  std::size_t terms = 0;
  for (const model::Observation& each : definition.observations) terms += each.rows.size();
  if (terms == 0) return {};

  const engine::DrawTable table(draws);
  const engine::Points points =
      table.points(engine::consecutive(0, table.size()), definition.parameters.size());
  Pointwise made{{terms, points.size()}, {model::observed_cells(definition).size(), points.size()}};
  const model::Simulator simulator(definition, engine::tightened(model_.source.solver.settings()),
                                   {.observations = true});
  const Random random = Random(run_.record().seed).stream("replicates");
  const model::SolveFailures failures = engine::for_each_solution(
      simulator, points, execution, [&](std::size_t draw, const model::Simulator& solved) {
        Random noise = random.stream("noise", draw);
        made.log_likelihood.store(draw, 0, solved.log_likelihood());
        made.replicates.store(draw, 0, solved.draw(noise));
      });
  if (failures.count > 0) {
    made.warning =
        fmt::format("{} of {} cannot be solved, and are NaN. The first: {}", failures.count,
                    engine::counted(points.size(), "draw"), failures.first_cause);
  }
  return made;
}

}  // namespace kermack::commands
