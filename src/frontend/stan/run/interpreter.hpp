// Running a checked program, on plain numbers or on the nodes of a graph.
//
// With the parameters as nodes, one run writes the whole log density into the graph: data fold
// away, loops unroll, and where a condition is not known both branches run, each under a mask that
// turns its assignments into selects.
#pragma once

#include <map>
#include <set>
#include <utility>

#include "frontend/stan/library/library.hpp"
#include "model/compile/program/linked.hpp"
#include "support/random.hpp"

namespace kermack::stan {

struct Variable {
  Value value;
  Real born = 1;       ///< the mask at its declaration, under which assignments are plain
  bool drawn = false;  ///< whether it may differ from draw to draw
  bool data = false;   ///< whether it is a function's argument that Stan takes for data
};

/// What a run on nodes leaves behind, beside the terms of the target.
struct Trace {
  expr::Graph graph;
  std::vector<model::Routine> routines;
  Reals rejections;                    ///< conditions, any of which rejects a point
  std::vector<expr::Id> observations;  ///< densities of data
  std::vector<model::KnownPrior> priors;
  Reals jacobian;                            ///< the terms of `jacobian +=`
  std::set<std::size_t> rejecting_routines;  ///< the solves whose right-hand sides may reject
  std::vector<Problem> warnings;
};

/// One object serves one thread. Every method may throw Fault.
class Interpreter final : private Host {
 public:
  /// The tree must outlive it.
  Interpreter(const Tree& tree, std::vector<Variable> globals, const ode::Settings& settings);

  void run(Block block);
  Value evaluate(const Expression& e);
  /// A variable's type and sizes, with no value set.
  Value blank(const Declaration& declaration);
  /// Rejects the points at which a variable breaks its declaration.
  void validate(const Declaration& declaration);
  /// Rejects the points at which a parameter's limits give it no transform.
  void validate_limits(const Declaration& parameter);

  std::vector<Variable>& globals() { return globals_; }
  /// Without a trace, every value must be a plain number.
  void set_trace(Trace* trace) { trace_ = trace; }
  /// From now on, a check that fails whatever the parameters does not stop the run.
  void pass_over_failed_checks() { lenient_ = true; }
  /// Makes ready for a run on plain numbers. A `strict` one stops at a term that is not finite.
  void restart(const Random& random, bool strict);
  [[nodiscard]] const Reals& terms() const { return terms_; }
  std::string take_printed() { return std::exchange(printed_, {}); }

 private:
  /// Where the innermost function and loop stand. Conditions are 1 or 0.
  struct Flow {
    std::vector<Variable>* locals = nullptr;
    Real outer = 1;     // under which the function was called
    Real mask = 1;      // under which the statement at hand is reached, returns aside
    Real returned = 0;  // under which the function has returned
    Real broken = 0;
    Real continued = 0;
    std::size_t jumps = 0;  // by `break` and `continue`, so far
    std::size_t depth = 0;
    Value result;
    bool has_result = false;
    bool unnormalised = true;  // whether `~` and `_lupdf` leave out constants here
    bool summed = false;       // whether the function's result is only added to the target
    bool all_data = false;     // whether Stan takes all of the function's arguments for data
  };
  /// What a density or a user's function needs to know of its call, to leave out what Stan does.
  struct Usage {
    bool summed;             // whether the result is only added to the target
    std::vector<bool> data;  // of each argument; empty unless the callee may leave out constants
  };
  /// The last round of a loop on time is known from the span of the solve.
  struct Span {
    double from;
    double to;
  };
  struct Subscript;
  struct Ode;

  // statements.cpp
  void execute(const Statement& statement);
  void dispatch(const Statement& statement);
  void declare(const Statement& statement);
  void branch(const Statement& statement);
  void loop(const Statement& statement);
  void count_up(const Statement& statement);
  void visit_items(const Statement& statement);
  void round_with(const Statement& statement, Value value, bool drawn);
  void repeat(const Statement& statement);
  void round_of(const Statement& statement);
  void give(const Statement& statement);
  std::string message(const Statement& statement);
  /// Runs `action` where `condition` holds too, and returns the mask that it ends with.
  Real under(const Real& condition, const std::function<void()>& action);
  void assume(const Real& condition);
  [[nodiscard]] Real effective() const;
  void reject(const Real& condition, std::string_view complaint);

  // target.cpp
  void sample(const Statement& statement);
  void truncate(const Statement& statement, std::vector<Value> arguments);
  void note_density(const Expression& density, std::span<const Value> arguments, const Real& value);
  void add_term(const Real& term);
  void add_jacobian(const Real& term);
  void require_finite_term(const Real& term) const;

  // constants.cpp
  [[nodiscard]] bool is_data(const Expression& e) const;
  [[nodiscard]] bool is_data_argument(const Expression& e) const;
  [[nodiscard]] Usage usage_of(const Expression& e) const;
  Call library_call(const Expression& callee, std::span<const Value> arguments, Usage usage);

  // expressions.cpp
  Value compute(const Expression& e);
  Variable& variable(const Expression& e);
  Value settled(Value value) const;
  Value logical(const Expression& e);
  Value conditional(const Expression& e);
  std::vector<Value> arguments_of(const Expression& e, std::size_t first, std::vector<bool>* drawn);
  Value call(const Expression& e);
  Value apply(const Expression& callee, std::vector<Value> arguments,
              const std::vector<bool>& drawn, Usage usage = {});
  Value map_or_reduce(const Expression& e);

  // subscripts.cpp
  const Expression& subscripts_of(const Expression& e, std::vector<Subscript>& subscripts);
  Value index(const Expression& e);
  Value read(const Value& whole, std::vector<Subscript>& subscripts);
  void assign(const Statement& statement);
  void write(Value& whole, std::vector<Subscript>& subscripts, const Value& value,
             const Real& mask);

  // solves.cpp
  Value solve(const Expression& e);
  Reals solve_now(Ode problem);
  Reals trace_solve(const Ode& problem);
  std::vector<expr::Id> slopes(const Ode& problem, std::optional<Span> span);
  [[nodiscard]] bool never_within_solve(const Real& condition) const;

  Random& random() override;
  void require(const Real& condition, std::string_view complaint) override;
  void warn(const Problem& difference) override;
  Value matrix_exponential(const Value& square) override;

  const Tree& tree_;
  std::vector<Variable> globals_;
  ode::Settings settings_;
  Trace* trace_ = nullptr;
  Flow flow_;
  std::map<expr::Id, bool> assumed_;  // conditions that the mask at hand settles
  bool in_branch_ = false;            // whether a condition that is not known encloses the run
  bool in_slopes_ = false;
  std::optional<Span> span_;
  Reals terms_;
  bool strict_ = false;
  bool lenient_ = false;
  Random random_{0};
  std::size_t drawn_reads_ = 0;  // of random numbers and of variables that are `drawn`
  std::size_t steps_ = 0;
  std::size_t open_ = 0;  // statements and expressions that are being run
  std::string printed_;
  std::map<std::string, model::Evaluation> solves_;  // by all that is compiled into each
};

/// Gives a variable another value while it lives.
template <class T>
class Temporarily {
 public:
  Temporarily(T& place, T value) : place_(place), old_(std::exchange(place, std::move(value))) {}
  Temporarily(const Temporarily&) = delete;
  Temporarily& operator=(const Temporarily&) = delete;
  ~Temporarily() { place_ = std::move(old_); }

 private:
  T& place_;
  T old_;
};

/// Whether the `~` statements and `_lupdf` calls within a callee leave out constants, if they do so
/// where it is called.
inline bool passes_on_dropping(const Expression& callee) {
  return callee.unnormalised || callee.name.ends_with("_lp");
}

/// Throws Fault unless `value` may be assigned to something shaped like `place`.
void require_assignable(const Value& place, const Value& value);
/// `a` where the condition holds, else `b`.
Value merged(const Real& condition, Value a, const Value& b);

}  // namespace kermack::stan
