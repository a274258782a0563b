#include "infer/chain_runner.hpp"

#include <fmt/format.h>

#include <utility>

#include "support/stopwatch.hpp"

namespace kermack::infer {

/// Iterations of one kind, up to a goal.
struct ChainRunner::Leg {
  Draws& draws;
  double& seconds;
  std::size_t goal;
  bool kept;
  std::function<Iteration(std::vector<double>&)> iteration;
  std::function<void(Transfer&)> learned;
};

ChainRunner::ChainRunner(std::shared_ptr<Target> target, std::size_t index, const Team& team)
    : target_(std::move(target), team.meter),
      index_(index),
      settings_(team.settings),
      ledger_(team.ledger.within(std::to_string(index))) {}

void ChainRunner::prepare(std::string_view name, const std::function<void()>& work,
                          const std::function<void(Transfer&)>& results) {
  Transfer given;
  std::vector<std::vector<double>> starts = settings_.starts;
  given(starts);
  ledger_.within(given.bytes())
      .remember(
          name,
          [&] {
            const Stopwatch watch;
            work();
            record_.warmup_seconds += watch.seconds();
          },
          [&](Transfer& io) {
            results(io);
            target_.transfer(io(record_.warmup_seconds));
          });
  target_.report(0, 0);
}

void ChainRunner::warm_up(std::size_t count, std::string_view name,
                          const std::function<Iteration(std::vector<double>&)>& iteration,
                          const std::function<void(Transfer&)>& learned) {
  const std::size_t goal = record_.warmup.iterations.size() + count;
  advance({record_.warmup, record_.warmup_seconds, goal, false, iteration, learned}, name);
}

void ChainRunner::keep_draws(std::size_t count) {
  const std::size_t failures = target_.effort().failures;
  record_.kept.points.reserve(count * dimension());
  record_.kept.iterations.reserve(count);
  const auto iteration = [&](std::vector<double>& points) { return iterate(points); };
  advance({record_.kept, record_.sampling_seconds, count, true, iteration},
          fmt::format("kept {}", record_.max_depth));
  record_.kept_failures += target_.effort().failures - failures;
}

Chain ChainRunner::finish() {
  record_.effort = target_.effort();
  return std::move(record_);
}

/// A journal entry is named by the state that it starts from, so it may hold any number of
/// iterations.
void ChainRunner::advance(const Leg& leg, std::string_view name) {
  while (leg.draws.iterations.size() < leg.goal) {
    Transfer state;
    if (ledger_) transfer_state(state);
    const std::string entry = fmt::format("{} {} {}", name, record_.target_accept, state.bytes());
    if (!replay(leg, entry)) compute(leg, entry);
  }
}

void ChainRunner::transfer_iteration(const Leg& leg, Transfer& io) {
  if (io.reading()) leg.draws.iterations.emplace_back();
  Iteration& last = leg.draws.iterations.back();
  io(last.lp)(last.accept_stat)(last.step_size)(last.tree_depth)(last.n_leapfrog);
  io(last.divergent)(last.energy).appended(leg.draws.points, dimension());
  if (leg.learned) leg.learned(io);
}

bool ChainRunner::replay(const Leg& leg, const std::string& name) {
  std::optional<Transfer> stored = ledger_.recall(name);
  if (!stored) return false;
  std::size_t count = 0;
  double seconds = 0;
  (*stored)(count)(seconds);
  if (count == 0 || count > leg.goal - leg.draws.iterations.size()) return false;
  std::size_t divergences = 0;
  for (std::size_t k = 0; k < count; ++k) {
    transfer_iteration(leg, *stored);
    divergences += leg.kept && leg.draws.iterations.back().divergent ? 1 : 0;
  }
  transfer_state(*stored);
  target_.transfer(*stored);
  leg.seconds += seconds;
  target_.report(count, divergences);
  return true;
}

void ChainRunner::compute(const Leg& leg, const std::string& name) {
  constexpr double most_seconds_lost = 0.25;
  const Stopwatch watch;
  Transfer rest;
  std::size_t count = 0;
  double seconds = 0;
  while (leg.draws.iterations.size() < leg.goal && seconds < most_seconds_lost) {
    leg.draws.iterations.push_back(leg.iteration(leg.draws.points));
    if (ledger_) transfer_iteration(leg, rest);
    target_.report(1, leg.kept && leg.draws.iterations.back().divergent ? 1 : 0);
    ++count;
    seconds = watch.seconds();
  }
  leg.seconds += seconds;
  if (!ledger_) return;
  transfer_state(rest);
  target_.transfer(rest);
  ledger_.keep(name, Transfer()(count)(seconds).bytes() + rest.bytes());
}

}  // namespace kermack::infer
