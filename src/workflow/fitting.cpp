#include "workflow/fitting.hpp"

#include <fmt/core.h>

#include <cmath>

#include "workflow/criticism/learning.hpp"
#include "workflow/criticism/residuals.hpp"
#include "workflow/criticism/sampling.hpp"
#include "workflow/criticism/solver_audit.hpp"
#include "workflow/importance.hpp"
#include "workflow/modes/findings.hpp"
#include "workflow/outline.hpp"
#include "workflow/posterior.hpp"
#include "workflow/predictor.hpp"
#include "workflow/program.hpp"
#include "workflow/words.hpp"

namespace kermack::workflow {
namespace {

/// One tight solve of a draw serves both the predictive checks and the solver audit.
Predictor accurate_predictor(const Model& model, const run::Record& record) {
  ode::Settings sampled = sampling_settings(model);
  sampled.rtol = record.settings.number(sampling_rtol_setting).value_or(sampled.rtol);
  return {model.definition, tightened(sampled), model::data_end(model.definition)};
}

/// An approximation's draws are cut into chains only to be stored.
void forget_chains(Exhibits& exhibits) {
  if (!exhibits.weighting) return;
  for (exhibit::Stream& stream : exhibits.streams) stream.by_chain.clear();
}

/// The part that a fit and a later report share, so that the two agree to the byte.
Predicted add_predictions(const Model& model, const Predictor& predictor, const DrawTable& table,
                          Exhibits& exhibits, const Execution& execution) {
  constexpr std::size_t prior_draws = 4000;
  constexpr std::size_t predictive_draws = 1000;
  const model::Definition& definition = model.definition;
  const std::uint64_t seed = exhibits.record.seed;
  exhibits.prior = as_draws(definition, prior_points(definition, prior_draws, seed, "prior"));
  exhibits.expectations = expectation_exhibits(definition, DrawTable(exhibits.prior));
  Predicted predicted = predictor.run(table, predictive_draws, seed, execution);
  if (exhibits.simulated_data) {
    std::vector<double> truth;
    for (const exhibit::Variable& each : exhibits.variables) {
      if (!each.reported) truth.push_back(each.truth);
    }
    predictor.add_truth(truth, predicted.curves);
  }
  exhibits.streams = std::move(predicted.streams);
  forget_chains(exhibits);
  exhibits.curves = std::move(predicted.curves);
  return predicted;
}

/// At each kept draw, as the sampler saw it.
std::vector<double> sampled_log_likelihood(const Posterior& posterior, model::Density& prior) {
  prior.set_centring(posterior.centred);
  std::vector<double> gradient(prior.dimension());
  std::vector<double> values;
  for (const infer::Chain& chain : posterior.chains) {
    const Points points = free_points(chain.kept);
    for (std::size_t d = 0; d < points.size(); ++d) {
      values.push_back(chain.kept.iterations[d].lp - prior.log_density(points[d], gradient));
    }
  }
  return values;
}

/// Summarises each group of chains on its own, and keeps each variable's worst R-hat and ESS.
std::vector<run::SummaryRow> worst_of_groups(const run::Draws& draws,
                                             std::span<const std::vector<std::size_t>> groups,
                                             const Execution& execution) {
  std::vector<run::SummaryRow> worst;
  for (const std::vector<std::size_t>& group : groups) {
    run::Draws part{draws.names};
    for (const std::size_t c : group) part.chains.push_back(draws.chains[c]);
    const std::vector<run::SummaryRow> rows = summarise(DrawTable(part), execution);
    if (worst.empty()) worst = rows;
    for (std::size_t v = 0; v < rows.size(); ++v) {
      worst[v].rhat = std::fmax(worst[v].rhat, rows[v].rhat);
      worst[v].ess_bulk = std::fmin(worst[v].ess_bulk, rows[v].ess_bulk);
      worst[v].ess_tail = std::fmin(worst[v].ess_tail, rows[v].ess_tail);
    }
  }
  return worst;
}

class Fitting {
 public:
  /// Compiles.
  Fitting(const Model& model, const ode::Settings& solver, const infer::Settings& sampler,
          Exhibits& exhibits, const Execution& execution)
      : model_(model),
        solver_(solver),
        sampler_(sampler),
        exhibits_(exhibits),
        record_(exhibits.record),
        execution_(execution.within(fmt::format("{}", solver.rtol))) {
    record_.settings.set(sampling_rtol_setting, solver.rtol);
    const auto compiled = [&](const ode::Settings& settings, model::Aim aim) {
      return std::make_unique<model::Density>(model.definition, settings, std::vector<bool>(), aim);
    };
    const model::Aim aim = aim_of(sampler);
    execution.run("compiling", 4, [&](std::size_t task, std::size_t) {
      if (task == 0) density_ = compiled(solver, aim);
      if (task == 1 && model.definition.program) tight_ = compiled(tightened(solver), aim);
      if (task == 3 && aim != model::Aim::sampling) {
        differentiable_ = compiled(solver, model::Aim::sampling);
      }
      if (model.definition.program) return;
      if (task == 1) predictor_ = std::make_unique<Predictor>(accurate_predictor(model, record_));
      if (task == 2) prior_ = std::make_unique<model::Density>(prior_density(model));
    });
  }

  /// Returns whether the solver was accurate enough.
  bool sample_and_audit() {
    posterior_ = sample_posterior(model_, *density_, sampler_, execution_);
    record_sampler(sampler_, record_.settings);
    exhibits_.weighting = posterior_.weighting;
    record_.notes.insert(record_.notes.end(), posterior_.notes.begin(), posterior_.notes.end());
    record_.divergences = posterior_.divergences;
    record_.gradients += posterior_.gradients;
    exhibits_.draws = stored_draws(model_, *density_, posterior_, false);
    exhibits_.warmup = stored_draws(model_, *density_, posterior_, true);
    if (model_.definition.program) return generate_and_audit();
    log_likelihood_ = sampled_log_likelihood(posterior_, *prior_);

    const DrawTable table(exhibits_.draws);
    const Predicted predicted = add_predictions(model_, *predictor_, table, exhibits_, execution_);
    if (density_->compilation().solver == "none") return true;
    if (takes_fixed_steps(model_)) {
      audit_steps(model_, table, log_likelihood_, execution_, record_);
      return true;
    }
    std::vector<double> log_ratios = predicted.log_likelihood;
    for (std::size_t i = 0; i < log_ratios.size(); ++i) {
      log_ratios[i] -= log_likelihood_[predicted.draws[i]];
    }
    return audit_solver(solver_, table, predicted.draws, log_ratios, predicted.failures.first_cause,
                        record_) &&
           audit_rejections(model_, solver_, *density_, posterior_, record_);
  }

  void criticise() {
    const model::Definition& definition = model_.definition;
    const DrawTable table(exhibits_.draws);
    Findings& findings = record_.findings;
    exhibits_.summary = summarise(table, execution_);
    criticise_inference(table);
    criticise_residuals(definition, exhibits_.streams, findings);
    criticise_expectations(definition, table, "posterior", findings);
    if (definition.program) return;  // it has no prior to set against the posterior
    if (!is_trusted()) return;
    // Correlations and tails of a few draws, or of a mixture of modes, would mislead.
    const auto sampled = [](const exhibit::Mode& mode) { return mode.sampled; };
    const std::vector<exhibit::Mode>& modes = exhibits_.modes;
    if (table.size() < 100 || std::count_if(modes.begin(), modes.end(), sampled) > 1) return;
    const std::vector<diagnose::Sensitivity> moved = criticise_learning(
        definition, table, DrawTable(exhibits_.prior), log_likelihood_, execution_, findings);
    for (std::size_t v = 0; v < moved.size(); ++v) {
      exhibits_.variables[v].prior_sensitivity = moved[v].prior;
      exhibits_.variables[v].likelihood_sensitivity = moved[v].likelihood;
    }
  }

  [[nodiscard]] const std::string& printed() const { return printed_; }

 private:
  /// Draws that miss the posterior cannot tell where it lies, nor what it has learned.
  [[nodiscard]] bool is_trusted() const {
    return !posterior_.weighting || is_usable(*posterior_.weighting);
  }

  void criticise_inference(const DrawTable& table) {
    Findings& findings = record_.findings;
    ModeCriticism found;
    if (is_trusted()) {
      model::Density& differentiable = differentiable_ ? *differentiable_ : *density_;
      differentiable.set_centring(posterior_.centred);
      found = criticise_modes(model_, *density_, differentiable, posterior_, execution_, record_);
      exhibits_.modes = found.modes;
    }
    if (const std::optional<exhibit::Weighting>& weighting = posterior_.weighting) {
      restate_precision(*weighting, exhibits_.summary);
      criticise_weighting(*weighting, sampler_.method, findings);
      criticise_values(table, findings);
    } else {
      criticise_sampling(exhibits_.draws, table, free_parameters(*density_),
                         found.balanced_groups.empty()
                             ? exhibits_.summary
                             : worst_of_groups(exhibits_.draws, found.balanced_groups, execution_),
                         findings);
    }
    if (sampler_.until_ess) judge_precision(*sampler_.until_ess, table.length());
    report_failed_solves(posterior_.failures, posterior_.kept_failures,
                         posterior_.weighting ? "among the proposals" : "after warm-up", record_);
  }

  void judge_precision(std::size_t wanted, std::size_t length) {
    const infer::Precision found = precision_of(exhibits_.summary, free_parameters(*density_));
    const std::string figures =
        fmt::format("With {} a chain, the smallest ESS is {:.0f} and the largest R-hat {:.3f}.",
                    counted(length, "draw"), found.ess, found.rhat);
    if (found.meets(wanted)) return record_.notes.push_back(figures);
    record_.findings.push_back(
        {"precision_not_reached", run::Severity::warning,
         fmt::format("Sampling stopped at its cap, short of an ESS of {} with R-hat at most {}.",
                     wanted, infer::wanted_rhat),
         figures, "Go on with `kermack resume RUN --until-ess N --max-draws M`."});
  }

  bool generate_and_audit() {
    const model::Definition& definition = model_.definition;
    printed_ = add_generated(definition, solver_, exhibits_.draws, record_, execution_);
    if (!printed_.empty())
      record_.notes.emplace_back("What the program printed is in printed.txt.");
    const DrawTable table(exhibits_.draws);
    exhibits_.streams = mirrored_streams(definition, table, record_.seed);
    forget_chains(exhibits_);
    record_.notes.push_back(mirrors_note(definition));
    return density_->compilation().solver == "none" ||
           (audit_program(solver_, *tight_, posterior_.chains, table, record_, execution_) &&
            audit_rejections(model_, solver_, *density_, posterior_, record_));
  }

  const Model& model_;
  ode::Settings solver_;
  const infer::Settings& sampler_;
  Exhibits& exhibits_;
  run::Record& record_;
  Execution execution_;
  std::unique_ptr<model::Density> density_;
  std::unique_ptr<model::Density> differentiable_;  // only if `density_` has no gradient
  std::unique_ptr<model::Density> prior_;
  std::unique_ptr<Predictor> predictor_;
  std::unique_ptr<model::Density> tight_;  // for a program, in place of those two
  std::string printed_;
  Posterior posterior_;
  std::vector<double> log_likelihood_;
};

}  // namespace

/// A tolerance that the program chose gets a second try if the audit finds it too loose.
std::string fit_into(const Model& model, const infer::Settings& sampler, Exhibits& exhibits,
                     const Execution& execution) {
  require_applicable(sampler);
  const Exhibits blank = exhibits;
  ode::Settings solver = sampling_settings(model);
  if (Fitting first(model, solver, sampler, exhibits, execution);
      first.sample_and_audit() || model.source.solver.rtol) {
    first.criticise();
    return first.printed();
  }
  const std::uint64_t spent = exhibits.record.gradients;
  exhibits = blank;
  exhibits.record.gradients = spent;
  exhibits.record.notes.push_back(
      fmt::format("Solver error changed the posterior at a tolerance of {:g}, so the model was "
                  "fitted again at {:g}.",
                  solver.rtol, solver.rtol / 100));
  solver.rtol /= 100;
  Fitting second(model, solver, sampler, exhibits, execution);
  second.sample_and_audit();
  second.criticise();
  return second.printed();
}

void redraw_fit(const Model& model, Exhibits& exhibits, const Execution& execution) {
  if (model.definition.program) {
    exhibits.streams =
        mirrored_streams(model.definition, DrawTable(exhibits.draws), exhibits.record.seed);
    forget_chains(exhibits);
    return;
  }
  add_predictions(model, accurate_predictor(model, exhibits.record), DrawTable(exhibits.draws),
                  exhibits, execution);
}

}  // namespace kermack::workflow
