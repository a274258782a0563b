#include "workflow/optimum/optimize.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "model/program.hpp"
#include "table/writer.hpp"
#include "workflow/criticism/residuals.hpp"
#include "workflow/figures.hpp"
#include "workflow/landscape.hpp"
#include "workflow/optimum/criticism.hpp"
#include "workflow/optimum/intervals.hpp"
#include "workflow/outline.hpp"
#include "workflow/predictor.hpp"
#include "workflow/program.hpp"
#include "workflow/range/range.hpp"
#include "workflow/starts.hpp"
#include "workflow/words.hpp"

namespace kermack::workflow {
namespace {

constexpr std::size_t usual_starts = 16;

/// Curvatures are differences of gradients, which need more digits than a sampler does.
ode::Settings optimising_settings(const Model& model) {
  ode::Settings solver = model.source.solver.settings();
  solver.rtol = model.source.solver.rtol.value_or(1e-8);
  return solver;
}

/// Leaves the chosen end first, then the others that arrived. The mode of a hierarchical model is
/// a local one at best: returns how many climbs went past it, towards a scale of 0.
std::size_t keep_arrivals(std::vector<infer::Optimum>& ends, bool may_collapse) {
  const auto arrived = [](const infer::Optimum& end) {
    return end.status == infer::Optimum::Status::converged;
  };
  auto chosen = may_collapse ? std::find_if(ends.begin(), ends.end(), arrived) : ends.begin();
  if (chosen == ends.end()) chosen = ends.begin();
  const std::size_t collapsed = std::count_if(ends.begin(), chosen, [&](const infer::Optimum& end) {
    return end.log_density > chosen->log_density + 1;
  });
  ends.erase(std::remove_if(chosen + 1, ends.end(), std::not_fn(arrived)), ends.end());
  ends.erase(ends.begin(), chosen);
  return collapsed;
}

std::vector<exhibit::Peak> peak_exhibits(const model::Definition& definition,
                                         model::Density& density,
                                         const std::vector<infer::Peak>& peaks) {
  Points free;
  for (const infer::Peak& peak : peaks) free.push_back(peak.x);
  std::vector<exhibit::Peak> shown;
  for (std::vector<double>& values : variables_at(definition, density, free)) {
    const infer::Peak& peak = peaks[shown.size()];
    shown.push_back({peak.log_density, peak.climbs, std::move(values)});
  }
  return shown;
}

run::Files optimum_files(const exhibit::Optimisation& found) {
  using Texts = std::vector<std::string>;
  table::CsvWriter estimates;
  table::CsvWriter profiles;
  table::CsvWriter optima;
  estimates.texts(Texts{"variable", "estimate", "se", "lower", "upper", "interval", "remark"});
  estimates.end_row();
  profiles.texts(Texts{"variable", "value", "drop"}).end_row();
  optima.texts(Texts{"optimum", "log_density", "climbs", "variable", "value"}).end_row();
  bool profiled = false;
  for (std::size_t v = 0; v < found.estimates.size(); ++v) {
    const exhibit::PointEstimate& each = found.estimates[v];
    if (std::isnan(each.value)) continue;
    estimates.text(each.name).numbers(std::array{each.value, each.se, each.lower, each.upper});
    estimates.text(each.interval).text(each.state).end_row();
    for (std::size_t i = 0; i < each.profile_values.size(); ++i) {
      profiles.text(each.name).number(each.profile_values[i]).number(each.profile_drops[i]);
      profiles.end_row();
      profiled = true;
    }
    for (std::size_t i = 0; i < found.optima.size(); ++i) {
      const exhibit::Peak& peak = found.optima[i];
      optima.number(i + 1.0).number(peak.log_density).number(peak.climbs);
      optima.text(each.name).number(peak.values[v]).end_row();
    }
  }
  run::Files files{{"estimates.csv", estimates.str()},
                   {"optima.csv", optima.str()},
                   {"estimate.json", estimate_json(found).dump()}};
  if (profiled) files["profiles.csv"] = profiles.str();
  return files;
}

void find_optimum(const Model& model, const OptimizeChoices& choices, Exhibits& exhibits,
                  const Execution& execution) {
  const model::Definition& definition = model.definition;
  run::Record& record = exhibits.record;
  execution.announce("compiling");
  model::Density density(definition, optimising_settings(model), {},
                         choices.mle ? model::Aim::likelihood : model::Aim::mode);
  const Landscape landscape(model, density);
  const std::size_t starts = choices.search.climbs.value_or(usual_starts);
  const infer::Settings settings{
      .seed = record.seed,
      .threads = execution.threads,
      .starts = given_starts(model, density, model.source.init.size(), record.seed)};
  const infer::ProgressCallback progress = relay(execution);
  infer::Search search(landscape.targets(), landscape.prior_draws(), settings, progress);
  std::vector<infer::Optimum> ends;
  try {
    ends = search.optima(starts, {.max_iterations = 3000, .tolerance = 1e-9});
  } catch (const infer::NoStartError& error) {
    throw landscape.explained(error);
  }
  const std::size_t collapsed =
      keep_arrivals(ends, !choices.mle && !density.hierarchical().empty());
  const infer::Summit summit = infer::survey(search.target(), ends[0]);
  ends[0].x = summit.x;
  const std::vector<infer::Peak> peaks =
      infer::distinct_peaks(search.target(), ends, !summit.ridge_points.empty());

  exhibit::Optimisation& found = exhibits.optimisation.emplace();
  found = {choices.mle, summit.reached, summit.log_density,
           point_estimates(definition, density, summit), peak_exhibits(definition, density, peaks)};
  if (choices.profile && summit.reached) {
    add_profiles(definition, density, summit, search, found.estimates);
  }
  criticise_optimum(found, collapsed, record.findings);

  record.settings.set("starts", static_cast<std::int64_t>(starts));
  record.notes.push_back(
      fmt::format("Of {}, {} ended at the estimate.", counted(starts, "climb"), peaks[0].climbs));
  const model::SolveFailures failures = landscape.failures(search.effort());
  record.gradients = search.effort().calls;
  record.failed_solves = failures.count;
  if (failures.count == 0) return;
  record.notes.push_back(fmt::format("{} failed, and the climbs kept clear of them. The first: {}",
                                     counted(failures.count, "solve"), failures.first_cause));
}

void criticise_estimate_range(const Model& model, Exhibits& exhibits, const Execution& execution) {
  if (!exhibits.optimisation) return;
  std::vector<double> estimate(model.definition.parameters.size());
  for (std::size_t i = 0; i < estimate.size(); ++i) {
    estimate[i] = exhibits.optimisation->estimates[i].value;
  }
  const RangeScope scope{Basis::estimate, own_end(model.definition)};
  for (const Remark& remark : check_range(model, {estimate}, scope, execution)) {
    exhibits.record.findings.push_back(remark.as_finding());
  }
}

}  // namespace

Analysis optimize(const Model& model, const OptimizeChoices& choices, const Execution& execution) {
  const Stopwatch watch;
  Exhibits exhibits = outline(model, "optimize", choices.search.seed);
  exhibits.record.settings.set("mle", choices.mle);
  exhibits.record.settings.set("profile", choices.profile);
  find_optimum(model, choices, exhibits, execution);
  redraw_optimum(model, exhibits, execution);
  criticise_residuals(model.definition, exhibits.streams, exhibits.record.findings);
  criticise_estimate_range(model, exhibits, execution);
  conclude(exhibits.record);
  exhibits.record.seconds = watch.seconds();
  run::Files files = optimum_files(exhibits.optimisation.value_or(exhibit::Optimisation{}));
  return {std::move(exhibits), std::move(files)};
}

void redraw_optimum(const Model& model, Exhibits& exhibits, const Execution& execution) {
  constexpr std::size_t simulations = 400;
  const model::Definition& definition = model.definition;
  run::Draws copies{variable_names(definition), {{}}};
  copies.names.resize(definition.parameters.size());
  if (!exhibits.optimisation || exhibits.optimisation->estimates.size() < copies.names.size()) {
    throw InputError("the run's estimates are not of its model's variables");
  }
  for (std::size_t i = 0; i < simulations * copies.names.size(); ++i) {
    copies.chains[0].values.push_back(
        exhibits.optimisation->estimates[i % copies.names.size()].value);
  }
  const ode::Settings solver = optimising_settings(model);
  const std::uint64_t seed = exhibits.record.seed;
  if (definition.program) {
    if (definition.program->mirrors.empty()) return;
    run::Record unkept{.seed = seed};
    add_generated(definition, solver, copies, unkept, execution);
    exhibits.streams = mirrored_streams(definition, DrawTable(copies), seed);
    return;
  }
  Predicted predicted = Predictor(definition, solver, model::data_end(definition))
                            .run(DrawTable(copies), simulations, seed, execution);
  exhibits.streams = std::move(predicted.streams);
  exhibits.curves = std::move(predicted.curves);
}

}  // namespace kermack::workflow
