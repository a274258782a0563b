#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "cli/flags.hpp"
#include "engine/inference/sampler_settings.hpp"
#include "table/unicode.hpp"

namespace kermack::cli {
namespace {

using Times = Flags::Times;

constexpr std::size_t billion = 1'000'000'000;

template <class Number>
std::optional<Number> whole_text_as(const std::string& text) {
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// `1e5` is a whole number too.
std::size_t parse_count(const std::string& flag, const std::string& text, std::size_t least,
                        std::size_t most) {
  std::optional<std::size_t> count = whole_text_as<std::size_t>(text);
  const double number = whole_text_as<double>(text).value_or(NAN);
  if (!count && number >= 0 && number < 1e15 && number == std::floor(number)) {
    count = static_cast<std::size_t>(number);
  }
  if (count && *count >= least && *count <= most) return *count;
  throw InputError(
      fmt::format("{} must be a whole number from {} to {}, not `{}`", flag, least, most, text));
}

template <class Into>
void count_flag(Flags& flags, const std::string& name, Into& into, const std::string& help,
                std::size_t least = 1, std::size_t most = billion) {
  flags.value(name, "N", help,
              [=, &into](const std::string& text) { into = parse_count(name, text, least, most); });
}

template <class Into>
void number_flag(Flags& flags, const std::string& name, Into& into, const std::string& help) {
  flags.value(name, "X", help, [name, &into](const std::string& text) {
    const double number = whole_text_as<double>(text).value_or(NAN);
    if (!std::isfinite(number))
      throw InputError(fmt::format("{} must be a number, not `{}`", name, text));
    into = number;
  });
}

template <class Into>
void text_flag(Flags& flags, const std::string& name, const std::string& placeholder, Into& into,
               const std::string& help, Times times = Times::optional) {
  const auto take = [name, &into](const std::string& text) {
    if (text.empty()) throw InputError(name + " is empty");
    into = text;
  };
  flags.value(name, placeholder, help, take, times);
}

/// A level in brackets may itself hold an equals sign, as in `reported[>=80]=0.9`.
Flags::Take pair_taker(const std::string& name, const std::string& placeholder,
                       std::map<std::string, std::string>& into) {
  return [name, placeholder, &into](const std::string& text) {
    const std::size_t equals = text.find('=', text.find('[') < text.find('=') ? text.find(']') : 0);
    const std::string key(table::trim(std::string_view(text).substr(0, equals)));
    if (equals == std::string::npos || key.empty() || equals + 1 == text.size()) {
      throw InputError(fmt::format("{} takes {}, not `{}`", name, placeholder, text));
    }
    if (!into.emplace(key, text.substr(equals + 1)).second) {
      throw InputError(fmt::format("{} gives `{}` twice", name, key));
    }
  };
}

void pairs_flag(Flags& flags, const std::string& name, const std::string& placeholder,
                std::map<std::string, std::string>& into, const std::string& help) {
  flags.value(name, placeholder, help, pair_taker(name, placeholder, into), Times::repeated);
}

/// Flags are taken in the order in which they are declared, so the model's path is known by now.
void data_flag(Flags& flags, engine::ModelSource& source) {
  const auto take = [&source](const std::string& text) {
    const std::string named = std::string(engine::stan_data_name) + "=";
    const bool bare = engine::is_stan_path(source.path) && !text.starts_with(named);
    pair_taker("--data", "NAME=FILE", source.data)(bare ? named + text : text);
  };
  flags.value("--data", "NAME=FILE", "Read a table from another file; for Stan, FILE.json alone",
              take, Times::repeated);
}

void common_flags(Flags& flags, Arguments& into) {
  flags.toggle("--json", into.json, "Print the results as JSON");
  flags.toggle("--strict", into.strict, "Exit with status 3 unless the verdict is ok");
  flags.toggle("--force", into.force, "Replace what an earlier command wrote");
  count_flag(flags, "--threads", into.threads, "Threads to use (all cores)", 1, 4096);
}

void seed_flag(Flags& flags, Arguments& into, const std::string& help = "Random seed (1)") {
  count_flag(flags, "--seed", into.seed, help, 0, SIZE_MAX);
}

void model_flags(Flags& flags, Arguments& into) {
  common_flags(flags, into);
  engine::ModelSource& source = into.source;
  text_flag(flags, "MODEL", "", source.path, "An .epi, Stan, Stella or Vensim file",
            Times::required);
  flags.heading("Model");
  data_flag(flags, source);
  pairs_flag(flags, "--set", "NAME=VALUE", source.set, "Replace a constant, or fix a parameter");
  flags.heading("Solver");
  engine::SolverChoices& solver = source.solver;
  flags.value("--solver", "NAME", "auto, rk45 or bdf (auto)",
              [&solver](const std::string& name) { solver.method = engine::solver_named(name); });
  flags.value(
      "--sensitivity", "NAME", "auto, forward or adjoint (auto)",
      [&solver](const std::string& name) { solver.sensitivity = engine::sensitivity_named(name); });
  number_flag(flags, "--rtol", solver.rtol,
              fmt::format("Relative tolerance ({:g}; in sampling, to suit the data)",
                          solver.settings().rtol));
  number_flag(flags, "--atol", solver.atol, "Absolute tolerance (from the model's own scale)");
  count_flag(flags, "--max-steps", solver.max_steps,
             fmt::format("Most steps of one solve ({})", solver.max_steps));
}

void precision_flags(Flags& flags, infer::Settings& sampler) {
  count_flag(flags, "--until-ess", sampler.until_ess,
             "Go on until bulk and tail ESS reach N, with R-hat at most 1.01");
  count_flag(
      flags, "--max-draws", sampler.max_draws,
      fmt::format("Draws a chain at which --until-ess gives up ({})", infer::usual_max_draws));
}

void init_flag(Flags& flags, Arguments& into) {
  flags.value(
      "--init", "FILE", "Starting values, or a radius; repeat it for further chains (searched)",
      [&into](const std::string& text) { into.source.init.push_back(text); }, Times::repeated);
}

void sampler_flags(Flags& flags, Arguments& into, const std::string& usual_draws) {
  text_flag(flags, "--out", "RUN", into.out, "The folder to write", Times::required);
  model_flags(flags, into);
  flags.heading("Sampler");
  infer::Settings& sampler = into.sampler;
  flags.value("--method", "NAME",
              "nuts, metropolis, laplace, pathfinder, advi or advi-fullrank (nuts)",
              [&sampler](const std::string& name) { sampler.method = engine::method_named(name); });
  count_flag(flags, "--chains", sampler.chains, "Chains (4)", 1, 1000);
  count_flag(flags, "--warmup", sampler.warmup, "Warm-up iterations a chain (until converged)", 0);
  count_flag(flags, "--draws", into.draws, fmt::format("Kept draws a chain ({})", usual_draws));
  seed_flag(flags, into);
  count_flag(flags, "--max-depth", sampler.max_depth, "Maximum tree depth (chosen in warm-up)");
  number_flag(flags, "--target-accept", sampler.target_accept,
              "Target acceptance (chosen in warm-up)");
  flags.value("--metric", "NAME", "auto, diagonal or dense (auto)",
              [&sampler](const std::string& name) { sampler.metric = engine::metric_named(name); });
  count_flag(flags, "--thin", sampler.thin,
             "Proposals in an iteration of metropolis (3 a parameter)");
  count_flag(flags, "--starts", sampler.climbs,
             "Optimisations that an approximation begins with (8)", 1, 10'000);
}

void run_argument(Flags& flags, Arguments& into, Times times = Times::required) {
  flags.value(
      "RUN", "", times == Times::required ? "A run's folder" : "The runs' folders",
      [&into](const std::string& folder) { into.runs.push_back(folder); }, times);
  common_flags(flags, into);
}

void declare_model_commands(CommandLine& line, Arguments& into) {
  Flags init = line.command("init", "Write a commented model, with its data, to start from",
                            "kermack init flu");
  text_flag(init, "FOLDER", "", into.out, "Where to write (here)");
  common_flags(init, into);

  Flags check = line.command("check", "Validate a model and its data, and say what was understood",
                             "kermack check school.epi");
  model_flags(check, into);

  Flags simulate =
      line.command("simulate", "Write one trajectory, or noisy observations",
                   "kermack simulate school.epi --set beta=1.7 --until 30 --out sir.csv");
  text_flag(simulate, "--out", "FILE.csv", into.out, "The trajectory (standard output)");
  text_flag(simulate, "--at", "POINT.json", into.at, "Parameter values (their prior medians)");
  text_flag(simulate, "--until", "T", into.until, "The last time or date (the end of the data)");
  number_flag(simulate, "--every", into.every, "The step between times (the model's own, or 1)");
  simulate.toggle("--dates", into.dates, "Write times as dates");
  text_flag(simulate, "--observations", "FOLDER", into.observations,
            "Write each observed table there, with simulated values");
  seed_flag(simulate, into);
  model_flags(simulate, into);

  Flags import = line.command("import", "Write a Stella or Vensim model as an .epi file",
                              "kermack import SEIR.stmx --out seir.epi");
  text_flag(import, "FILE", "", into.source.path, "A .stmx, .xmile or .mdl file", Times::required);
  text_flag(import, "--out", "MODEL.epi", into.out, "The file to write (standard output)");
  common_flags(import, into);

  Flags gradient = line.command("gradient", "Print the log density and its gradient at a point",
                                "kermack gradient school.epi --at point.json --repeat 10000");
  text_flag(gradient, "--at", "POINT.json", into.at, "Parameter values", Times::required);
  count_flag(gradient, "--repeat", into.repeat, "Also time this many of the sampler's gradients");
  model_flags(gradient, into);
}

void declare_inference_commands(CommandLine& line, Arguments& into) {
  Flags prior = line.command("prior", "Check what the priors imply, beside the data",
                             "kermack prior school.epi --out runs/prior");
  text_flag(prior, "--out", "RUN", into.out, "The folder to write", Times::required);
  count_flag(prior, "--draws", into.draws, "Draws from the prior (2000)");
  text_flag(prior, "--until", "T", into.until, "The last time or date (the end of the data)");
  seed_flag(prior, into);
  model_flags(prior, into);

  Flags fit = line.command("fit", "Sample the posterior, and criticise the fit",
                           "kermack fit school.epi --out runs/school");
  sampler_flags(fit, into, "1000");
  precision_flags(fit, into.sampler);
  init_flag(fit, into);
  fit.heading("Many fits");
  text_flag(fit, "--each", "COLUMN", into.each, "Fit each level of this column alone");

  Flags optimize = line.command("optimize", "Find the posterior mode or the maximum likelihood",
                                "kermack optimize school.epi --mle --profile --out runs/mle");
  text_flag(optimize, "--out", "RUN", into.out, "The folder to write", Times::required);
  optimize.toggle("--mle", into.mle, "Drop the priors, and keep their ranges");
  optimize.toggle("--profile", into.profile, "Take intervals from profiles, not from the Hessian");
  count_flag(optimize, "--starts", into.sampler.climbs, "Climbs, each from a prior draw (16)", 1,
             10'000);
  init_flag(optimize, into);
  seed_flag(optimize, into);
  model_flags(optimize, into);

  Flags recover = line.command("recover", "Simulate data from known values, fit, and compare",
                               "kermack recover school.epi --at point.json --out runs/recover");
  text_flag(recover, "--at", "POINT.json", into.at, "The true values (a draw from the prior)");
  sampler_flags(recover, into, "1000");
  precision_flags(recover, into.sampler);

  Flags calibrate = line.command("calibrate", "Test the inference on many simulated data sets",
                                 "kermack calibrate school.epi --replicates 500 --out runs/sbc");
  count_flag(calibrate, "--replicates", into.replicates, "Data sets to simulate and fit (200)", 1,
             1'000'000);
  sampler_flags(calibrate, into, "as many as the ranks need");
}

void declare_predict(CommandLine& line, Arguments& into) {
  Flags flags = line.command(
      "predict", "Forecast, and compare scenarios, from a fit's joint draws",
      "kermack predict runs/school --until 30 --set 'beta=0.6*beta' --from 1978-01-25");
  commands::PredictionSettings& settings = into.prediction;
  text_flag(flags, "--out", "RUN", into.out, "A folder of its own (predict/ in the fit's)");
  text_flag(flags, "--until", "T", into.until, "The last time or date (the end of the data)");
  number_flag(flags, "--every", into.every, "The step between times (1 for most spans)");
  flags.value(
      "--scenario", "NAME", "A scenario of the model (all of them)",
      [&settings](const std::string& name) { settings.scenarios.push_back(name); },
      Times::repeated);
  pairs_flag(flags, "--set", "NAME=VALUE", settings.changes,
             "A further scenario; on the right, NAME is its fitted value");
  text_flag(flags, "--from", "T", settings.from, "When the changes of --set begin (the start)");
  flags.toggle("--independent", settings.independent, "Also predict from independent marginals");
  flags.toggle("--strata", settings.strata, "Give compartments and flows by stratum");
  count_flag(flags, "--draws", into.draws, "Draws to use, from all chains (1000)");
  count_flag(flags, "--paths", settings.paths, "Draws to write whole in draws.csv (100)", 0);
  seed_flag(flags, into, "Random seed (the fit's)");
  run_argument(flags, into);
}

void declare_run_commands(CommandLine& line, Arguments& into) {
  declare_predict(line, into);

  Flags compare = line.command("compare", "Score fits of the same data by cross-validation",
                               "kermack compare runs/sir runs/seir --future");
  commands::ComparisonSettings& settings = into.comparison;
  text_flag(compare, "--out", "RUN", into.out, "A folder of its own (compare/ in the first run)");
  compare.toggle("--future", settings.future, "Add leave-future-out cross-validation");
  text_flag(compare, "--from", "T", settings.from, "Its first time to predict (the middle one)");
  count_flag(compare, "--ahead", settings.ahead, "Times that each of its steps predicts (1)");
  compare.toggle("--exact", settings.exact, "Refit at each of its steps");
  compare.toggle("--log-lik", settings.log_likelihood, "Save each run's pointwise log likelihood");
  run_argument(compare, into, Times::one_or_more);

  Flags resume = line.command("resume", "Finish a run that was stopped, or add draws to a fit",
                              "kermack resume runs/school --draws 4000");
  count_flag(resume, "--draws", into.draws, "Kept draws that each chain should have in all");
  precision_flags(resume, into.sampler);
  run_argument(resume, into);

  Flags summary =
      line.command("summary", "Print a run's results again", "kermack summary runs/school --json");
  run_argument(summary, into);

  Flags report =
      line.command("report", "Write a run's report.html again", "kermack report runs/school --svg");
  report.toggle("--svg", into.svg, "Also save each plot as a file, under plots/");
  run_argument(report, into);
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  CommandLine line("Bayesian inference for compartmental models",
                   "Example:\n  kermack fit school.epi --out runs/school\n\n"
                   "`kermack COMMAND --help` lists a command's flags, with defaults in brackets.\n"
                   "Exit status: 0 done, 1 failure, 2 bad input or usage, 3 see --strict.",
                   "kermack " + results::program_version());
  Arguments arguments;
  declare_model_commands(line, arguments);
  declare_inference_commands(line, arguments);
  declare_run_commands(line, arguments);
  const std::optional<std::string> command = line.parse(count, words);
  if (!command) return std::nullopt;
  arguments.command = *command;
  return arguments;
}

}  // namespace kermack::cli
