#include "workflow/fit.hpp"

#include <fmt/core.h>

#include <cmath>

#include "table/writer.hpp"
#include "workflow/criticism/findings.hpp"
#include "workflow/fitting.hpp"
#include "workflow/outline.hpp"
#include "workflow/predictor.hpp"
#include "workflow/program.hpp"
#include "workflow/range/range.hpp"
#include "workflow/simulate.hpp"
#include "workflow/words.hpp"

namespace kermack::workflow {
namespace {

Analysis finish_fit(const Model& model, Exhibits exhibits, const Execution& execution,
                    const Stopwatch& watch) {
  criticise_range(model, exhibits.draws, {Basis::posterior, own_end(model.definition)}, execution,
                  exhibits.record.findings);
  conclude(exhibits.record);
  exhibits.record.seconds = watch.seconds();
  run::Files files{{"predictive.csv", predictive_csv(exhibits.streams)}};
  return {std::move(exhibits), std::move(files)};
}

/// Returns recovery.csv. A right model misses one 95% interval in twenty, so a finding takes more.
std::string compare_with_truth(Exhibits& exhibits) {
  const DrawTable table(exhibits.draws);
  const double level = 0.01 / static_cast<double>(table.names().size());
  table::CsvWriter csv;
  for (const char* column : {"variable", "truth", "q2.5", "q50", "q97.5", "share_below_truth"}) {
    csv.text(column);
  }
  csv.end_row();
  std::vector<std::string> missed;
  std::size_t inside = 0;
  for (std::size_t v = 0; v < table.names().size(); ++v) {
    const double truth = exhibits.variables[v].truth;
    const run::SummaryRow& row = exhibits.summary[v];
    std::size_t below = 0;
    std::size_t above = 0;
    for (const double value : table.column(v)) {
      below += value < truth ? 1 : 0;
      above += value > truth ? 1 : 0;
    }
    const auto size = static_cast<double>(table.size());
    csv.text(row.variable).number(truth).number(row.q2_5).number(row.q50).number(row.q97_5);
    csv.number(static_cast<double>(below) / size).end_row();
    inside += row.q2_5 <= truth && truth <= row.q97_5 ? 1 : 0;
    if (2 * (1 - static_cast<double>(std::max(below, above)) / size) >= level) continue;
    missed.push_back(fmt::format("`{}` is {}, against a 95% interval of {} to {}", row.variable,
                                 rounded(truth), rounded(row.q2_5), rounded(row.q97_5)));
  }
  exhibits.record.notes.push_back(fmt::format("The 95% intervals hold {} of {}.", inside,
                                              counted(table.names().size(), "true value")));
  if (!missed.empty()) {
    exhibits.record.findings.push_back(
        {"not_recovered", run::Severity::warning,
         "A value that the data were simulated from lies far out in its posterior.",
         fmt::format("The true {}.", listed(missed)),
         "If the truth is far out in its prior, the prior has outweighed the data. Otherwise try "
         "another --seed, and run `calibrate` if it happens again."});
  }
  return csv.str();
}

}  // namespace

Analysis fit(const Model& model, const infer::Settings& sampler, const Execution& execution) {
  const Stopwatch watch;
  Exhibits exhibits = outline(model, "fit", sampler.seed);
  std::string printed = fit_into(model, sampler, exhibits, execution);
  Analysis analysis = finish_fit(model, std::move(exhibits), execution, watch);
  if (!printed.empty()) analysis.files["printed.txt"] = std::move(printed);
  return analysis;
}

Analysis recover(const Model& model, const std::optional<Point>& at, const infer::Settings& sampler,
                 const Execution& execution) {
  refuse_program(model, "recover", "gives a density and no way to simulate its data");
  const Stopwatch watch;
  const std::vector<double> truth =
      at ? point_or_medians(model, at)
         : prior_points(model.definition, 100, sampler.seed, "truth")[0];
  const std::vector<double> cells =
      simulate_cells(model, truth, Random(sampler.seed).stream("observations"));

  const Model simulated{model.source, model::with_observed_cells(model.definition, cells)};

  Exhibits exhibits = outline(simulated, "recover", sampler.seed);
  exhibits.simulated_data = true;
  exhibits.record.notes.push_back(fmt::format("The data were simulated from {}.",
                                              at ? "the given values" : "a draw of the prior"));
  const std::vector<double> values = with_reported(model.definition, {truth});
  for (std::size_t v = 0; v < values.size(); ++v) exhibits.variables[v].truth = values[v];
  fit_into(simulated, sampler, exhibits, execution);
  std::string recovery = compare_with_truth(exhibits);

  Analysis analysis = finish_fit(simulated, std::move(exhibits), execution, watch);
  analysis.files["recovery.csv"] = std::move(recovery);
  Json list = Json::list();
  for (const double cell : cells) list.add(cell);
  analysis.files[simulated_cells_file] = list.dump();
  try {
    for (const auto& [name, text] : simulated_tables(model, cells)) {
      analysis.files["simulated/" + run::file_name_for(name) + ".csv"] = text;
    }
  } catch (const InputError&) {
    analysis.exhibits.record.notes.push_back(fmt::format(
        "The simulated data do not fit the shape of the model's tables, so they are in {} alone.",
        simulated_cells_file));
  }
  return analysis;
}

}  // namespace kermack::workflow
