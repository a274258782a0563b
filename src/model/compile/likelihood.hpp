// The log likelihood of a model's observations.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "model/compile/row_sum.hpp"
#include "model/spec/definition.hpp"
#include "ode/solver.hpp"

namespace kermack::model {

struct Likelihood {
  expr::Id value = 0;                         ///< of the parameters, through calls of the below
  std::shared_ptr<const ode::System> system;  ///< null if no observation needs a solve
  std::vector<std::shared_ptr<const RowSum>> sums;
  bool gradient = true;
};

/// The rows of a family are one loop where they are many. Others are written out.
/// `graph` is a copy of the definition's.
Likelihood make_likelihood(expr::Graph& graph, const Definition& definition,
                           const ode::Settings& settings, bool gradient);

/// Answers the calls in a likelihood's value. One object serves one thread.
class LikelihoodRoutines final : public expr::Routines {
 public:
  explicit LikelihoodRoutines(const Likelihood& likelihood);

  bool call(std::uint32_t routine, const double* arguments, double* results) override;
  bool pullback(std::uint32_t routine, const double* adjoints, double* by_argument) override;

  /// Of the last call that failed, which only a solve can.
  [[nodiscard]] ode::Failure failure() const {
    return solver_ ? solver_->failure() : ode::Failure{};
  }

 private:
  std::optional<ode::Solver> solver_;
  std::vector<std::shared_ptr<const RowSum>> sums_;
  std::vector<std::vector<double>> derivatives_;  // by sum
  jit::Aligned scratch_;
};

/// A bound for all points.
double highest_log_likelihood(const Definition& definition);

/// Of one row, given the arguments of its distribution. May be NaN where they are invalid.
double row_log_likelihood(const Observation& observation, const Row& row,
                          std::span<const double> arguments);

}  // namespace kermack::model
