// A model as inference sees it, and inference's troubles in the model's terms.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/model.hpp"
#include "infer/sample.hpp"
#include "model/compile/density.hpp"
#include "model/prior/prior.hpp"
#include "support/progress.hpp"

namespace kermack::engine {

/// A copy of a density.
class DensityTarget final : public infer::Target {
 public:
  explicit DensityTarget(model::Density density)
      : density_(std::move(density)), unwanted_(density_.dimension()) {}

  [[nodiscard]] std::size_t dimension() const override { return density_.dimension(); }
  double log_density(std::span<const double> x, std::span<double> gradient) override {
    ++calls_;
    return density_.log_density(x, gradient);
  }
  double log_density_only(std::span<const double> x) override { return log_density(x, unwanted_); }
  double ceiling(std::span<const double> x) override { return density_.ceiling(x); }
  [[nodiscard]] bool failed() const override { return density_.failed(); }

  model::Density& density() { return density_; }
  [[nodiscard]] std::size_t calls() const { return calls_; }

 private:
  model::Density density_;
  std::vector<double> unwanted_;
  std::size_t calls_ = 0;
};

/// The density rejects every prior draw that a chain tried.
class CannotStart : public InputError {
 public:
  using InputError::InputError;
};

/// For one run of inference. Keeps references to the model and the density.
class InferenceProblem {
 public:
  /// Throws InputError if the model has no parameters.
  InferenceProblem(const Model& model, model::Density& density);
  InferenceProblem(const InferenceProblem&) = delete;
  InferenceProblem& operator=(const InferenceProblem&) = delete;

  [[nodiscard]] const model::StartPoints& prior() const { return *prior_; }
  /// Each target has the centring that the density has when it is made.
  [[nodiscard]] const infer::TargetFactory& targets() const { return make_target_; }
  [[nodiscard]] const infer::PriorDraw& prior_draws() const { return prior_draw_; }

  [[nodiscard]] CannotStart explained(const infer::NoStartError& error) const;
  [[nodiscard]] model::SolveFailures failures(const infer::Effort& effort) const;

 private:
  const Model& model_;
  model::Density& density_;
  std::shared_ptr<const model::StartPoints> prior_;
  std::vector<std::shared_ptr<DensityTarget>> targets_;
  infer::TargetFactory make_target_;
  infer::PriorDraw prior_draw_;
};

/// Passes inference's progress on. Keeps a reference.
infer::ProgressCallback relay(const Execution& execution);

/// Why the density rejects a point.
Problem why_rejected(const Model& model, std::span<const double> parameters);

}  // namespace kermack::engine
