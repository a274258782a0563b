#include "infer/sample.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "infer/metropolis/random_walk.hpp"
#include "infer/nuts/warmup.hpp"
#include "support/error.hpp"
#include "support/tasks.hpp"

namespace kermack::infer {
namespace {

void require_valid(const Settings& settings) {
  if (settings.chains == 0) throw InputError("the number of chains must be at least 1");
  if (settings.threads == 0U) throw InputError("the number of threads must be at least 1");
  if (settings.thin == 0U) throw InputError("an iteration must have at least 1 proposal");
  if (settings.max_depth && (*settings.max_depth == 0 || *settings.max_depth > depth_limit)) {
    throw InputError(fmt::format("the maximum tree depth must be from 1 to {}, not {}", depth_limit,
                                 *settings.max_depth));
  }
  if (settings.target_accept && !(*settings.target_accept > 0 && *settings.target_accept < 1)) {
    throw InputError(fmt::format("the target acceptance must be between 0 and 1, not {}",
                                 *settings.target_accept));
  }
}

void require_dimension(const Settings& settings, std::size_t dimension) {
  if (dimension == 0) throw InputError("there are no parameters to sample");
  for (const std::vector<double>& start : settings.starts) {
    if (start.size() == dimension) continue;
    throw InputError(
        fmt::format("a starting point has {} coordinates, not {}", start.size(), dimension));
  }
}

/// Makes chains of one kind, and starts them.
template <class Runner>
std::vector<ChainRunner*> start_all(std::deque<Runner>& runners, const TargetFactory& make_target,
                                    const PriorDraw& prior_draw, const Team& team) {
  const Settings& settings = team.settings;
  std::vector<ChainRunner*> all;
  all.reserve(settings.chains);
  for (std::size_t c = 0; c < settings.chains; ++c) {
    const std::shared_ptr<Target> target = make_target(c);
    require_dimension(settings, target->dimension());
    all.push_back(&runners.emplace_back(target, c, team));
  }
  team.meter.plan(Progress::Phase::starting,
                  all.size() * (settings.warmup.value_or(0) + settings.draws));
  team.ledger.spread(all.size(), team.threads,
                     [&](std::size_t c, std::size_t) { all[c]->start(prior_draw); });
  return all;
}

/// Returns how many draws for each chain fit the budget for extending slow chains, judged by the
/// cost of the draws so far.
std::size_t affordable_draws(std::span<ChainRunner* const> runners, const Settings& settings) {
  // A call of the random walk needs no gradient, and so is cheaper.
  const double most_calls = settings.method == Method::nuts ? 1e6 : 3e6;
  double calls = 0;
  for (const ChainRunner* runner : runners) calls += static_cast<double>(runner->calls());
  const auto draws = static_cast<double>(runners[0]->record().kept.iterations.size());
  return std::min(settings.draws_if_slow,
                  static_cast<std::size_t>(draws * most_calls / calls / 1000) * 1000);
}

/// Returns how many draws each chain should have next, which is the current number if that is
/// enough.
std::size_t next_goal(std::span<ChainRunner* const> runners, const Settings& settings,
                      const Surroundings& surroundings) {
  const std::size_t draws = runners[0]->record().kept.iterations.size();
  const std::size_t most = settings.until_ess ? settings.max_draws.value_or(usual_max_draws)
                                              : affordable_draws(runners, settings);
  if (draws >= most) return draws;
  std::vector<const Draws*> kept;
  for (const ChainRunner* runner : runners) kept.push_back(&runner->record().kept);
  const Precision found = surroundings.precision(kept);
  // Chains that stopped as soon as they looked good enough would often do so by luck.
  const std::size_t margin = draws > settings.draws ? 2 : 1;
  const std::size_t wanted = settings.until_ess.value_or(margin * wanted_ess);
  // Chains this far apart are stuck or in separate modes, and more draws would not help.
  constexpr double hopeless_rhat = 1.4;
  if (found.meets(wanted) || (!settings.until_ess && found.rhat > hopeless_rhat)) return draws;
  const double needed = 1.1 * static_cast<double>(wanted) / std::max(found.ess, 1.0);
  const double growth = std::clamp(needed, found.rhat > wanted_rhat ? 1.5 : 1.2, 4.0);
  return std::min(most, static_cast<std::size_t>(std::ceil(growth * draws / 100)) * 100);
}

std::vector<Chain> draw_all(std::span<ChainRunner* const> runners, const Team& team,
                            const Surroundings& surroundings) {
  const std::size_t warmed = runners[0]->record().warmup.iterations.size();
  std::size_t done = 0;
  for (std::size_t goal = team.settings.draws; goal > done;
       goal = next_goal(runners, team.settings, surroundings)) {
    team.meter.plan(Progress::Phase::sampling, runners.size() * (warmed + goal));
    team.ledger.spread(runners.size(), team.threads,
                       [&](std::size_t c, std::size_t) { runners[c]->keep_draws(goal); });
    done = goal;
  }
  team.meter.finish();
  std::vector<Chain> chains;
  for (ChainRunner* runner : runners) chains.push_back(runner->finish());
  return chains;
}

}  // namespace

std::vector<Chain> sample(const TargetFactory& make_target, const PriorDraw& prior_draw,
                          const Settings& settings, const ProgressCallback& progress,
                          const Surroundings& surroundings) {
  require_valid(settings);
  Meter meter(progress);
  const std::string name =
      fmt::format("{} {} {} {}", settings.seed, static_cast<int>(settings.method),
                  static_cast<int>(settings.metric), settings.thin.value_or(0));
  const Team team{settings, meter, surroundings.ledger.within(name),
                  std::min(settings.chains, settings.threads.value_or(available_threads()))};
  if (settings.method == Method::metropolis) {
    std::deque<RandomWalk> walks;
    const std::vector<ChainRunner*> runners = start_all(walks, make_target, prior_draw, team);
    const std::size_t warmup = settings.warmup.value_or(RandomWalk::usual_warmup);
    meter.plan(Progress::Phase::warmup, walks.size() * (warmup + settings.draws));
    team.ledger.spread(walks.size(), team.threads,
                       [&](std::size_t c, std::size_t) { walks[c].warm(); });
    return draw_all(runners, team, surroundings);
  }
  std::deque<NutsChain> nuts_chains;
  const std::vector<ChainRunner*> runners = start_all(nuts_chains, make_target, prior_draw, team);
  warm_up(nuts_chains, team);
  return draw_all(runners, team, surroundings);
}

}  // namespace kermack::infer
