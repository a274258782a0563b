#include "commands/export.hpp"

#include <fmt/core.h>

#include "engine/engine.hpp"
#include "engine/predictive/bands.hpp"
#include "engine/stored.hpp"
#include "engine/words.hpp"

namespace kermack::commands {
namespace {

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
  results::Json indexes = results::Json::object();
  for (const auto& [name, names] : engine::engine_of(model_)->index_names())
    indexes.set(name, names);
  json.set("indexes", indexes);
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
