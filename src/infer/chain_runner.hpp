// What the chains of every sampler share: the record, the clock, and iterations through a journal.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string_view>

#include "infer/counted.hpp"
#include "infer/sample.hpp"

namespace kermack::infer {

/// What all chains of a run have in common. It outlives them.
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
  /// The calls of the target so far.
  [[nodiscard]] std::size_t calls() const { return target_.effort().calls; }

  /// Comes before the calls below. Throws NoStartError.
  virtual void start(const PriorDraw& prior_draw) = 0;
  /// Goes on, after warm-up, until there are that many kept draws.
  void keep_draws(std::size_t count);
  /// Gives up the record.
  Chain finish();

 protected:
  /// One iteration with the tuning as it stands. It adds the new point to `points`.
  virtual Iteration iterate(std::vector<double>& points) = 0;
  /// All that the coming iterations depend on and that iterations change.
  virtual void transfer_state(Transfer& io) = 0;

  /// A step of starting. `results` lists what `work` sets.
  void prepare(std::string_view name, const std::function<void()>& work,
               const std::function<void(Transfer&)>& results);
  /// Warm-up iterations. `name` tells what they depend on beyond the state, and `learned` lists
  /// what each adds to anything but the state and the record.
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
