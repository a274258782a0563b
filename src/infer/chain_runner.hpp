// The base of every sampler's chain. It records draws and times, and saves its iterations in a
// journal, from which a resumed run replays them.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string_view>

#include "infer/counted.hpp"
#include "infer/sample.hpp"

namespace kermack::infer {

/// The settings and services that all chains of a run share. It must outlive them.
struct Team {
  const Settings& settings;
  Meter& meter;
  Ledger ledger;
  std::size_t threads;
};

class ChainRunner {
 public:
  ChainRunner(std::shared_ptr<Target> target, std::size_t index, const Team& team);
  ChainRunner(const ChainRunner&) = delete;
  ChainRunner& operator=(const ChainRunner&) = delete;
  virtual ~ChainRunner() = default;

  [[nodiscard]] std::size_t dimension() const { return target_.dimension(); }
  [[nodiscard]] Chain& record() { return record_; }
  [[nodiscard]] const Chain& record() const { return record_; }
  /// Returns how often the target has been evaluated so far.
  [[nodiscard]] std::size_t calls() const { return target_.effort().calls; }

  /// Finds the starting point, and must be called before any iteration. Throws NoStartError.
  virtual void start(const PriorDraw& prior_draw) = 0;
  /// After warm-up, samples until there are `count` kept draws in all.
  void keep_draws(std::size_t count);
  /// Moves the record out, after which the chain must not be used.
  Chain finish();

 protected:
  /// Makes one iteration without adapting, and appends the new point to `points`.
  virtual Iteration iterate(std::vector<double>& points) = 0;
  /// Saves or restores all the state that iterations change and that later iterations depend on.
  virtual void transfer_state(Transfer& io) = 0;

  /// Runs one step of starting the chain, unless the journal already has its results. `results`
  /// must save or restore everything that `work` sets.
  void prepare(std::string_view name, const std::function<void()>& work,
               const std::function<void(Transfer&)>& results);
  /// Makes `count` warm-up iterations, or replays them from the journal. `name` must encode
  /// whatever they depend on besides the chain's state. `learned` saves or restores what each
  /// iteration adds outside the state and the record.
  void warm_up(std::size_t count, std::string_view name,
               const std::function<Iteration(std::vector<double>& points)>& iteration,
               const std::function<void(Transfer&)>& learned = {});

  CountedTarget target_;
  std::size_t index_;
  const Settings& settings_;
  Chain record_;

 private:
  struct Leg;
  void advance(const Leg& leg, std::string_view name);
  void transfer_iteration(const Leg& leg, Transfer& io);
  bool replay(const Leg& leg, const std::string& name);
  void compute(const Leg& leg, const std::string& name);

  Ledger ledger_;
};

}  // namespace kermack::infer
