// Joining a program's calls to the solvers that answer them.
#pragma once

#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "expr/evaluator.hpp"
#include "model/compile/program/matrix_exponential.hpp"
#include "model/spec/program.hpp"
#include "ode/solver.hpp"

namespace kermack::model {

/// A routine that is in use.
struct Link {
  struct Clock {
    double start;  ///< in the system's time
    double delay;  ///< from the call's own time to that
  };

  std::shared_ptr<const ode::System> system;  ///< null for an exponential
  std::size_t order = 0;
  Location where;
  std::vector<Clock> legs;  ///< the calls of the program that the system stands for
};
using Links = std::shared_ptr<const std::vector<Link>>;

/// Replaces `roots` by expressions whose solves follow only the states that matter, and take only
/// the numbers that vary. Their calls are numbered as the links are.
Links link_routines(expr::Graph& graph, std::span<const Routine> routines,
                    std::vector<expr::Id>& roots, const ode::Settings& settings);

/// Answers the calls of linked expressions. One object serves one thread.
class Dispatcher final : public expr::Routines {
 public:
  Dispatcher(Links links, bool gradient);

  bool call(std::uint32_t routine, const double* arguments, double* results) override;
  bool pullback(std::uint32_t routine, const double* adjoints, double* by_argument) override;

  /// Of the last call that failed.
  [[nodiscard]] Problem failure() const;

 private:
  Links links_;
  std::vector<std::variant<ode::Solver, MatrixExponential>> workers_;
  std::uint32_t last_ = 0;
};

/// The values of some of a program's nodes. One object serves one thread.
class Evaluation {
 public:
  Evaluation(expr::Graph graph, std::span<const Routine> routines, std::vector<expr::Id> roots,
             const ode::Settings& settings);

  /// False if a solve fails.
  bool run(std::span<const double> parameters);
  [[nodiscard]] std::span<const double> results() const { return results_; }
  [[nodiscard]] Problem failure() const { return dispatcher_.failure(); }

 private:
  Dispatcher dispatcher_;
  expr::Evaluator evaluator_;
  std::vector<double> results_;
};

}  // namespace kermack::model
