// Posterior draws from a target: starting points, warm-up and sampling, for all chains.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "infer/target.hpp"
#include "support/journal.hpp"
#include "support/random.hpp"

namespace kermack::infer {

/// `automatic` is dense, or low-rank in high dimension, and may add a nonlinear map.
enum class Metric : std::uint8_t { automatic, diagonal, dense };

/// The first two are for `sample`, and the others for `approximate`.
enum class Method : std::uint8_t { nuts, metropolis, laplace, pathfinder, mean_field, full_rank };

constexpr bool is_approximate(Method method) {
  return method > Method::metropolis;
}

/// The R-hat that sampling to a precision aims to be below.
constexpr double wanted_rhat = 1.01;
/// The effective sample size below which means and intervals count as imprecise.
constexpr std::size_t wanted_ess = 400;
/// Draws a chain, beyond which it gives up unless told otherwise.
constexpr std::size_t usual_max_draws = 50'000;

/// What is set here is never changed. What is left unset is chosen, and named in the notes.
struct Settings {
  std::size_t chains = 4;
  /// Iterations a chain. Unset, warm-up ends once it has converged, for all chains together.
  std::optional<std::size_t> warmup;
  std::size_t draws = 1000;
  std::uint64_t seed = 1;
  std::optional<std::size_t> threads;  ///< has no effect on the draws
  std::optional<std::size_t> max_depth;
  std::optional<double> target_accept;
  Metric metric = Metric::automatic;
  /// If not empty, chain i starts exactly at `starts[i % starts.size()]`.
  std::vector<std::vector<double>> starts;

  Method method = Method::nuts;
  std::optional<std::size_t> thin;    ///< proposals in an iteration of Metropolis
  std::optional<std::size_t> climbs;  ///< starts of an approximation's optimisations
  /// If set, chains go on past `draws` until they have this ESS, or `max_draws`.
  std::optional<std::size_t> until_ess;
  std::optional<std::size_t> max_draws;
  /// Without `until_ess`, chains that mix slowly go on to as many draws as this, if they are cheap.
  std::size_t draws_if_slow = 0;
};

/// CmdStan's statistics of one iteration.
struct Iteration {
  double lp = 0;  ///< the target's log density at the draw
  double accept_stat = 0;
  double step_size = 0;
  std::size_t tree_depth = 0;
  std::size_t n_leapfrog = 0;  ///< gradients spent
  bool divergent = false;
  double energy = 0;
};

struct Draws {
  std::vector<double> points;  ///< in free coordinates, one draw after another
  std::vector<Iteration> iterations;
};

struct Chain {
  std::vector<double> start;
  Draws warmup;  ///< equally long in all chains
  Draws kept;

  // What the kept draws were made with.
  double step_size = 0;
  std::size_t max_depth = 0;
  double target_accept = 0;
  std::string metric;  ///< `diagonal`, `dense`, `low-rank` or `nonlinear`
  /// Row by row for `dense`. Otherwise one entry a dimension: the diagonal, or an approximation.
  std::vector<double> inverse_metric;

  Effort effort;  ///< starts and warm-up included
  std::size_t kept_failures = 0;
  double warmup_seconds = 0;  ///< of this chain's own work, and its share of what chains share
  double sampling_seconds = 0;
  std::vector<std::string> notes;  ///< what was chosen, as sentences; chains often share them
};

/// Counts are summed over the chains.
struct Progress {
  enum class Phase : std::uint8_t { starting, warmup, sampling, climbing, examining };
  Phase phase = Phase::starting;
  std::size_t iterations = 0;  ///< done, warm-up included
  std::size_t planned = 0;     ///< in all; an estimate until warm-up has ended
  std::size_t gradients = 0;
  std::size_t divergences = 0;  ///< among kept draws
  /// From the pace of the current phase; unset until there is one.
  std::optional<double> seconds_left;
};

/// The target rejected every starting point that a chain tried.
class NoStartError : public std::runtime_error {
 public:
  NoStartError(std::size_t chain_index, std::size_t tries, std::vector<double> point);

  [[nodiscard]] std::size_t chain() const { return chain_; }  ///< from 0
  [[nodiscard]] std::size_t attempts() const { return attempts_; }
  /// A finite point that was rejected, to find the cause with; empty if no draw was finite.
  [[nodiscard]] const std::vector<double>& example() const { return *example_; }

 private:
  std::size_t chain_;
  std::size_t attempts_;
  std::shared_ptr<const std::vector<double>> example_;
};

/// Called once for each chain, in order, on the calling thread. Keep the pointer to look at the
/// target afterwards.
using TargetFactory = std::function<std::shared_ptr<Target>(std::size_t chain)>;
/// A prior draw in free coordinates, which may be rejected or not finite. Called on the thread
/// that holds the chain's target, so it may use that. Unused if `Settings::starts` is given.
using PriorDraw = std::function<std::vector<double>(std::size_t chain, Random& random)>;
/// Called from any thread, one call at a time, some ten times a second and once at the end.
/// An exception that it throws ends the run.
using ProgressCallback = std::function<void(const Progress&)>;

/// The worst bulk or tail ESS and the worst R-hat.
struct Precision {
  double ess = 0;
  double rhat = 0;

  [[nodiscard]] bool meets(std::size_t least_ess) const {
    return ess >= static_cast<double>(least_ess) && rhat <= wanted_rhat;
  }
};

struct Surroundings {
  /// Its scope must tell the target apart from any other.
  Ledger ledger;
  /// Judges each chain's kept draws so far. `until_ess` and `draws_if_slow` need it.
  std::function<Precision(std::span<const Draws* const>)> precision;
};

/// Chains start apart and NUTS learns their metric together; kept draws are independent between
/// chains. Throws NoStartError, or InputError for settings that are out of range.
std::vector<Chain> sample(const TargetFactory& make_target, const PriorDraw& prior_draw,
                          const Settings& settings, const ProgressCallback& progress = {},
                          const Surroundings& surroundings = {});

}  // namespace kermack::infer
