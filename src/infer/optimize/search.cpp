#include "infer/optimize/search.hpp"

#include <algorithm>
#include <optional>

#include "infer/start.hpp"
#include "support/error.hpp"
#include "support/tasks.hpp"

namespace kermack::infer {
namespace {

std::vector<std::shared_ptr<Target>> thread_targets(const TargetFactory& make_target,
                                                    const Settings& settings) {
  constexpr std::size_t most = 64;
  const std::size_t count = std::min(settings.threads.value_or(available_threads()), most);
  if (count == 0) throw InputError("the number of threads must be at least 1");
  std::vector<std::shared_ptr<Target>> targets;
  targets.reserve(count);
  for (std::size_t i = 0; i < count; ++i) targets.push_back(make_target(i));
  return targets;
}

}  // namespace

Search::Search(const TargetFactory& make_target, const PriorDraw& prior_draw,
               const Settings& settings, const ProgressCallback& progress)
    : prior_draw_(prior_draw),
      settings_(settings),
      meter_(progress),
      targets_(thread_targets(make_target, settings)),
      between_(targets_[0], meter_) {}

void Search::run_on_workers(Progress::Phase phase, std::size_t count,
                            const std::function<void(std::size_t, Target&, std::size_t)>& work) {
  meter_.plan(phase, planned_ += count);
  std::vector<Effort> efforts(count);
  run_tasks(count, targets_.size(), [&](std::size_t index, std::size_t worker) {
    CountedTarget target(targets_[worker], meter_);
    work(index, target, worker);
    target.report(1, 0);
    efforts[index] = target.effort();
  });
  for (const Effort& each : efforts) effort_.add(each);
}

void Search::run(std::string_view purpose, std::size_t count, const Work& work) {
  run_on_workers(Progress::Phase::examining, count,
                 [&](std::size_t index, Target& target, std::size_t) {
                   Random random = Random(settings_.seed).stream(purpose, index);
                   work(index, target, random);
                 });
}

void Search::climb(std::size_t count, const Climb& climb) {
  if (count == 0) throw InputError("the number of starts must be at least 1");
  std::vector<std::optional<NoStartError>> errors(count);
  const auto from_a_start = [&](std::size_t index, Target& target, std::size_t worker) {
    Random random = Random(settings_.seed).stream("climb", index);
    const auto use = [&](const std::vector<double>& x) { return climb(index, target, x, random); };
    if (index < settings_.starts.size() && use(settings_.starts[index])) return;
    try {
      try_prior_draws(prior_draw_, worker, dimension(), 1, random, use);
    } catch (const NoStartError& error) {
      errors[index] = error;
    }
  };
  run_on_workers(Progress::Phase::climbing, count, from_a_start);
  const auto failed = [](const std::optional<NoStartError>& error) { return error.has_value(); };
  if (const auto& first = errors[0]; first && std::all_of(errors.begin(), errors.end(), failed)) {
    throw NoStartError(0, first->attempts(), first->example());
  }
}

std::vector<Optimum> Search::optima(std::size_t count, const OptimizeSettings& settings) {
  std::vector<Optimum> ends(count);
  climb(count, [&](std::size_t index, Target& target, const std::vector<double>& start, Random&) {
    ends[index] = maximize(target, start, settings);
    return ends[index].status != Optimum::Status::rejected_start;
  });
  std::erase_if(ends,
                [](const Optimum& end) { return end.status == Optimum::Status::rejected_start; });
  std::stable_sort(ends.begin(), ends.end(), [](const Optimum& a, const Optimum& b) {
    return a.log_density > b.log_density;
  });
  return ends;
}

Effort Search::effort() const {
  Effort total = effort_;
  total.add(between_.effort());
  return total;
}

}  // namespace kermack::infer
