// All that a report shows of a command's results, as plain data. The workflow fills it and
// report/ draws it.
//
// Any part may be empty, and is then left out of the page. A number that does not exist is NaN.
// Texts are plain UTF-8, never markup. Times are values of the model's `t`. Give every stratum and
// every variable: the report chooses what fits, and says what it leaves out.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "results/draws.hpp"
#include "results/record.hpp"
#include "results/summary.hpp"

namespace kermack::results {

inline constexpr double absent = std::numeric_limits<double>::quiet_NaN();
inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// A median with its central 95% interval.
struct Interval {
  double lower = absent;
  double median = absent;
  double upper = absent;
};

/// Quantiles over draws, with an entry for each time of the owner. A member may be empty.
struct Band {
  std::vector<double> q2_5;
  std::vector<double> q25;
  std::vector<double> q50;
  std::vector<double> q75;
  std::vector<double> q97_5;
};

/// Whole draws, each with an entry for each time of the owner. The report draws at most 100.
using Trajectories = std::vector<std::vector<double>>;

// The model.

struct Statement {
  std::string kind;  ///< as in `model::Statement`
  std::string name;
  std::string text;
};

struct Compartment {
  std::string name;   ///< `S[80+]`
  std::string group;  ///< `S`
};

struct Flow {
  std::string name;
  std::string group;
  std::optional<std::size_t> from;  ///< places in `Model::compartments`
  std::optional<std::size_t> to;
  std::string formula;
};

struct Table {
  std::string name;
  std::string file;  ///< its name without folders
  std::size_t rows = 0;
  std::vector<std::string> notes;
};

struct Model {
  std::string name;  ///< the file's name without folders
  /// If times are dates: the date of `t = 0`, in days since 1970-01-01.
  std::optional<double> start_date;
  std::vector<Statement> statements;
  std::vector<Compartment> compartments;
  std::vector<Flow> flows;
  std::vector<Table> tables;
};

// Numbers.

/// What draws do not tell about one of their variables. Draws, summary rows and these are matched
/// by name.
struct Variable {
  std::string name;
  std::string group;      ///< `reported` for `reported[80+]`
  bool reported = false;  ///< a reported number, not a parameter
  /// Its range, where that is constant. Densities stop there.
  double lower = -unbounded;
  double upper = unbounded;
  double truth = absent;  ///< the value that the data were simulated from
  /// By power-scaling, as in `diagnose::Sensitivity`.
  double prior_sensitivity = absent;
  double likelihood_sensitivity = absent;
};

/// Loose bounds from domain knowledge, against the prior.
struct Expectation {
  std::string name;
  double lower = -unbounded;
  double upper = unbounded;
  double share_below = absent;  ///< of the prior's mass, from 0 to 1
  double share_above = absent;
  std::vector<double> prior_draws;
};

/// A mode of the posterior. List the one that the chains sampled too.
struct Mode {
  bool sampled = false;   ///< whether the run's draws come from it
  double share = absent;  ///< of the posterior's mass, from 0 to 1
  double log_density = absent;
  std::vector<std::string> names;
  std::vector<double> values;  ///< one for each name
};

// Series.

/// One observed column in one stratum, against what the model predicts of it: a priori in a prior
/// check, else a posteriori. All vectors have an entry for each time.
struct Stream {
  std::string name;     ///< `reports.cases[80+]`
  std::string group;    ///< `reports.cases`
  std::string stratum;  ///< `80+`, or empty
  std::vector<double> times;
  std::vector<double> observed;  ///< NaN where there is none, as in a forecast
  Band predicted;                ///< of simulated observations, noise included
  Band expected;                 ///< of their mean
  Trajectories trajectories;     ///< of simulated observations
  std::vector<Band> by_chain;    ///< as `predicted`, from each chain alone
  /// The randomised probability integral transform of each observation: the residuals.
  std::vector<double> pit;
  double coverage_50 = absent;  ///< the share of observations in the central 50% interval
  double coverage_95 = absent;
  double mase = absent;
  double runs_p_value = absent;
  double population = absent;  ///< what no count can exceed; drawn in a prior check
  /// The ends of each censored value, whose `observed` is NaN; NaN for the others. May be empty.
  std::vector<double> censored_low;
  std::vector<double> censored_high;
};

/// A quantity that varies in time and is not observed.
struct Curve {
  enum class Kind { reported, compartment, flow };
  Kind kind = Kind::reported;
  std::string name;
  std::string group;
  std::vector<double> times;
  Band band;
  Trajectories trajectories;
  std::vector<double> truth;  ///< at the values that the data were simulated from
};

// Approximations and optima.

/// What importance weights say of an approximation.
struct Weighting {
  double pareto_k = absent;
  bool reliable = false;  ///< as `diagnose::Psis` judges
  double ess = absent;    ///< of the weights, or of the draws resampled by them if that is less
  std::size_t proposals = 0;
  bool resampled = false;            ///< if not, the draws are the approximation's own
  double narrowest_spread = absent;  ///< as `infer::narrowest_spread` gives it
  /// The effective size of the weights, overall or in their worst tail, over the proposals.
  double efficiency = absent;
};

/// The states of an estimate, other than the usual one.
inline constexpr const char* on_lower_bound = "is on its lower bound";
inline constexpr const char* on_upper_bound = "is on its upper bound";
inline constexpr const char* runs_away = "runs off to infinity";
inline constexpr const char* not_determined = "is not determined";

struct PointEstimate {
  std::string name;
  bool reported = false;
  double value = absent;
  double se = absent;
  std::string state;
  std::string interval;   ///< `hessian`, `profile`, or empty if there is none
  double lower = absent;  ///< at 95%
  double upper = absent;
  /// The profile never fell far enough there, and the end is that of the range.
  bool lower_open = false;
  bool upper_open = false;
  std::vector<double> profile_values;
  std::vector<double> profile_drops;  ///< in log density
};

struct Peak {
  double log_density = absent;
  std::size_t climbs = 0;
  std::vector<double> values;  ///< one for each estimate
};

struct Optimisation {
  bool mle = false;
  bool converged = false;
  double log_density = absent;
  std::vector<PointEstimate> estimates;  ///< the parameters, then the reported numbers
  std::vector<Peak> optima;              ///< the first is the estimate
};

// Many fits.

struct Region {
  std::string name;
  std::string folder;   ///< of its run, within the combined one; empty if it failed
  std::string failure;  ///< the error, if so
  Verdict verdict = Verdict::ok;
  std::vector<std::string> findings;  ///< the codes of those that are more than notes
  std::vector<SummaryRow> summary;

  [[nodiscard]] std::string brief_failure() const { return failure.substr(0, failure.find('\n')); }
};

// Calibration.

struct Ranks {
  std::string name;  ///< a parameter, or the log likelihood
  std::vector<std::size_t> ranks;
  std::vector<double> difference;  ///< of the ECDF from uniform, at `Calibration::positions`
  bool passed = true;
};

struct Failure {
  std::string cause;
  std::size_t count = 0;
};

struct Calibration {
  std::size_t replicates = 0;  ///< failed ones included
  std::vector<Failure> failures;
  std::size_t max_rank = 0;
  /// The simultaneous band, as in `diagnose::EcdfBand`.
  std::vector<double> positions;
  std::vector<double> lower;
  std::vector<double> upper;
  double level = absent;
  std::vector<Ranks> variables;
};

// Forecasts and scenarios.

/// One stream or curve under one scenario.
struct Projection {
  std::string name;
  std::string group;
  /// An observed column, noise included. The report adds the data of the `Stream` of this name.
  bool observation = false;
  std::vector<double> times;
  Band band;         ///< from whole joint draws
  Band independent;  ///< from each parameter's draws shuffled on their own
  Trajectories trajectories;
};

/// One number under one scenario.
struct Outcome {
  std::string quantity;  ///< the stream, curve or reported number
  std::string measure;   ///< in plain words: `peak size`, `peak time`, `total`, `averted`
  bool is_time = false;  ///< `value` is a time, and `difference` a length of time
  Interval value;
  /// This scenario less the first, draw by draw, and the share of draws in which that is negative.
  Interval difference;
  double share_lower = absent;
  Interval independent;  ///< as `value`, from independent marginals
};

struct Scenario {
  std::string name;
  std::string changes;     ///< as the user wrote them
  double begins = absent;  ///< the time from which they hold
  std::vector<Projection> projections;
  std::vector<Outcome> outcomes;
};

struct Prediction {
  double data_end = absent;
  std::size_t draws = 0;
  std::vector<Scenario> scenarios;  ///< the first is the baseline
};

// Comparison.

struct Estimate {
  double value = absent;
  double se = absent;
};

/// One held-out observation, or one step of leave-future-out.
struct HeldOut {
  std::string stream;
  double time = absent;
  double elpd = absent;
  double pareto_k = absent;
  bool reliable = true;
  bool refitted = false;
};

struct Score {
  Estimate elpd;
  Estimate difference;            ///< from the best run: 0 for it, else negative
  Estimate effective_parameters;  ///< p_loo
  std::vector<HeldOut> points;    ///< in the same order for every run
  /// The Pareto k above which a point is not reliable. Runs that do not store it used 0.7.
  double pareto_k_limit = absent;
};

struct Candidate {
  std::string name;  ///< the run's folder
  Verdict verdict = Verdict::ok;
  std::optional<Score> loo;
  std::optional<Score> future;  ///< leave-future-out
  /// The run's own convergence, for R-hat and ESS side by side.
  std::vector<SummaryRow> summary;
};

struct Comparison {
  std::vector<Candidate> candidates;
};

struct ReportData {
  /// `record.command` chooses the page: `fit`, `prior`, `recover`, `calibrate`, `optimize`,
  /// `predict`, `compare` or `fit --each`. Verdict, findings, notes and settings are shown from
  /// here.
  Record record;
  Model model;

  std::vector<SummaryRow> summary;  ///< of `draws`
  std::vector<Variable> variables;
  Draws draws;  ///< of the posterior; in a prior check, of the prior
  Draws warmup;
  Draws prior;  ///< to set against the posterior; empty in a prior check
  std::vector<Expectation> expectations;
  std::vector<Mode> modes;

  std::vector<Stream> streams;
  std::vector<Curve> curves;
  bool simulated_data = false;  ///< the streams' observations are simulated, as in a recovery

  std::optional<Weighting> weighting;  ///< set if the draws are approximate
  std::optional<Optimisation> optimisation;
  std::vector<Region> regions;
  std::optional<Calibration> calibration;
  std::optional<Prediction> prediction;
  std::optional<Comparison> comparison;
};

}  // namespace kermack::results
