#include "frontend/stan/lower/runner.hpp"

#include <algorithm>
#include <cmath>

namespace kermack::stan {
namespace {

class StanRunner final : public model::Runner {
 public:
  StanRunner(std::shared_ptr<const Reporting> reporting, const ode::Settings& settings)
      : reporting_(std::move(reporting)),
        tree_(*reporting_->tree),
        settings_(settings),
        interpreter_(tree_, reporting_->globals, settings) {}

  std::optional<Problem> report(std::span<const double> parameters, const Random& random,
                                std::span<double> numbers) override {
    std::fill(numbers.begin(), numbers.end(), NAN);
    if (!transformed_)
      transformed_.emplace(reporting_->graph, reporting_->routines, reporting_->transformed,
                           settings_);
    if (!transformed_->run(parameters)) return transformed_->failure();
    const std::span<const double> transformed = transformed_->results();
    auto next = std::copy(transformed.begin(), transformed.end(), numbers.begin());
    bind(Block::parameters, parameters);
    bind(Block::transformed_parameters, transformed);
    interpreter_.restart(random, false);
    try {
      interpreter_.run(Block::generated_quantities);
    } catch (const Fault& fault) {
      return Problem{fault.where, fault.what()};
    }
    for (const Declaration* each : tree_.declared(Block::generated_quantities)) {
      for (const Real& cell : interpreter_.globals()[each->slot].value.cells)
        *next++ = cell.constant().value_or(NAN);
    }
    return std::nullopt;
  }

  std::optional<Problem> examine(std::span<const double> parameters) override {
    bind(Block::parameters, parameters);
    interpreter_.restart(Random(0), true);
    try {
      for (const Declaration* each : tree_.declared(Block::parameters)) {
        interpreter_.validate_limits(*each);
        interpreter_.validate(*each);
      }
      interpreter_.run(Block::transformed_parameters);
      interpreter_.run(Block::model);
    } catch (const Fault& fault) {
      if (!fault.refused) return Problem{fault.where, fault.what()};
    }
    return std::nullopt;
  }

  std::string take_printed() override { return interpreter_.take_printed(); }

 private:
  void bind(Block block, std::span<const double> numbers) {
    auto next = numbers.begin();
    for (const Declaration* each : tree_.declared(block)) {
      Variable& variable = interpreter_.globals()[each->slot];
      variable.drawn = true;
      for (Real& cell : variable.value.cells) cell = *next++;
    }
  }

  std::shared_ptr<const Reporting> reporting_;
  const Tree& tree_;
  ode::Settings settings_;
  Interpreter interpreter_;
  std::optional<model::Evaluation> transformed_;
};

}  // namespace

std::unique_ptr<model::Runner> make_runner(std::shared_ptr<const Reporting> reporting,
                                           const ode::Settings& settings) {
  return std::make_unique<StanRunner>(std::move(reporting), settings);
}

}  // namespace kermack::stan
