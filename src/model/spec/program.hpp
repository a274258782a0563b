// A model that is given as a log density, not as compartments, priors and observations.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "model/spec/definition.hpp"
#include "model/spec/transform.hpp"
#include "support/random.hpp"

namespace kermack::model {

/// Its call takes every node that the equations read, time and states aside. Its results are all
/// the states at all the times, so `read_states` is empty; only those in use are computed.
struct Solve {
  ode::Equations equations;
  Location where;
  /// What the program asks for. A solve is at least this accurate, and may take this many steps
  /// from one time to the next.
  std::optional<double> rtol;
  std::optional<double> atol;
  std::optional<std::size_t> max_steps;
  bool stiff = false;  ///< whether the program expects it to be
};

/// Its call takes a square matrix, and gives the exponential of that.
struct Exponential {
  std::size_t order;
};

using Routine = std::variant<Solve, Exponential>;

/// A factor of the density that is a plain distribution of one parameter. It guides the starts.
struct KnownPrior {
  std::uint32_t parameter;
  math::Family family;
  std::vector<double> arguments;
};

/// Reported numbers that simulate a series of the data.
struct PredictivePair {
  std::string data;
  std::string stratum;  ///< empty, or as in `2,:`
  std::string generated;
  std::vector<double> times;
  std::vector<double> observed;
  std::vector<std::size_t> numbers;  ///< places in `Definition::numbers`
};

/// Runs a program's own statements at a point. One object serves one thread.
class Runner {
 public:
  virtual ~Runner() = default;
  /// Fills in `Definition::numbers`. After a problem, those that were not reached are NaN.
  virtual std::optional<Problem> report(std::span<const double> parameters, const Random& random,
                                        std::span<double> numbers) = 0;
  /// Why the density rejects a point, if the statements show why.
  virtual std::optional<Problem> examine(std::span<const double> parameters) = 0;
  /// What the program has printed since the last call.
  virtual std::string take_printed() = 0;
};

/// Nodes are of the definition's graph. Of the definition's other members, only the parameters and
/// the numbers (as names and constant bounds), the tables, statements and warnings are in use.
struct Program {
  std::vector<Routine> routines;  ///< by the number in a call
  /// Of the parameters as declared. The terms that data enter count as the likelihood.
  expr::Id log_prior = 0;
  expr::Id log_likelihood = 0;
  /// What the program adds to the log Jacobian, as a function of the parameters as declared. It
  /// counts wherever the transform's own log Jacobian does.
  expr::Id log_adjustment = 0;
  Transform transform;  ///< with nothing hierarchical
  std::vector<KnownPrior> priors;
  std::vector<PredictivePair> predictive_pairs;
  std::vector<double> observed;  ///< the data that have a distribution, sorted
  std::string printed;           ///< while it was loaded
  std::vector<std::pair<std::string, std::string>> includes;  ///< a name in the source, its file
  std::function<std::unique_ptr<Runner>(const ode::Settings&)> make_runner;
};

}  // namespace kermack::model
