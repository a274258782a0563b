// What a front end hands over: a model as expressions, with no trace of its syntax.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "expr/graph.hpp"
#include "math/family.hpp"
#include "ode/equations.hpp"
#include "support/error.hpp"
#include "table/table.hpp"

namespace kermack::model {

/// The input spaces of `Definition::graph`.
enum Space : std::uint32_t {
  parameter_space,  ///< element i is `parameters[i]`, as declared
  time_space,       ///< element 0 is `t`
  state_space,      ///< element i is `compartments[i]`
  amount_space,     ///< element i is `amounts[i]` for the period at hand
  column_space,     ///< element i is `Row::columns[i]` of the row at hand
};

/// One unknown number. Its prior and bounds may depend on other parameters, without cycles.
struct Parameter {
  std::string name;   ///< as users see it: `beta`, `reported[80+]`, `mixing[child,adult]`
  std::string group;  ///< the declared name: `reported`. A group's elements are consecutive
  Location where;
  /// Empty where a `JointPrior` covers the parameter; the fields below are then unused.
  std::optional<math::Family> family;
  std::vector<expr::Id> arguments;
  /// Bounds that the user gave, which narrow the prior's support.
  std::optional<expr::Id> lower;
  std::optional<expr::Id> upper;
};

/// A prior over several parameters at once.
struct JointPrior {
  enum class Kind : std::uint8_t {
    dirichlet,  ///< on the simplex; one concentration for each member
    car,        ///< arguments mean, sd, dependence: precision (D - dependence W) / sd^2
  };
  Kind kind;
  std::vector<std::uint32_t> members;  ///< places in `parameters`
  std::vector<expr::Id> arguments;
  /// For `car`: each pair of neighbours once, as places in `members`. Every member has one.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> neighbours;
};

struct Compartment {
  std::string name;
  std::string group;
  Location where;
  expr::Id initial;     ///< of parameters alone
  expr::Id derivative;  ///< of parameters, time and states, with all flows summed
  /// The inner working of a built-in, which no output shows. These come after all others.
  bool hidden = false;
  /// For messages: its initial value, and any derivative or update, as the user wrote them.
  std::string initial_formula;
  std::string change_formula;
};

struct Flow {
  std::string name;  ///< an unnamed flow is named after its ends
  std::string group;
  Location where;
  std::optional<std::uint32_t> from;
  std::optional<std::uint32_t> to;
  expr::Id rate;
  std::string formula;  ///< the rate as the user wrote it
};

/// An instant change of compartments. All new values are computed from the state just before.
/// Events at one time apply in order, and an observation at that time sees the state after them.
struct Event {
  std::string name;
  Location where;
  /// Exactly one of the two is set.
  std::optional<expr::Id> time;       ///< of parameters alone
  std::optional<expr::Id> condition;  ///< fires whenever it turns true, or holds at the start
  std::vector<std::pair<std::uint32_t, expr::Id>> changes;  ///< compartment, new value
};

/// The time from a flow to its being counted.
struct Delay {
  /// `gamma` or `lognormal`; empty for a table.
  std::optional<math::Family> family;
  /// Of parameters alone. For a table, the share counted 0, 1, 2, ... time units later.
  std::vector<expr::Id> arguments;
};

/// The integral of a rate over a period: an incidence. A row has its own period; for a reported
/// curve it is the time unit that ends at the time at hand, cut off at the start.
struct Amount {
  expr::Id rate;
  std::optional<Delay> delay;
};

/// One observed column, in one stratum.
struct Series {
  std::string name;     ///< `reports.cases[80+]`
  std::string table;    ///< a name in `Definition::tables`
  std::string column;   ///< as the table's header spells it
  std::string stratum;  ///< `80+`, or empty
};

/// One term of the likelihood. Rows whose observed cell is empty are left out.
struct Row {
  double time;
  double from;  ///< the row's period; equal to `time` if the observation uses no amount
  double to;
  std::vector<double> columns;
  /// One of each for each series of the observation.
  std::vector<double> observed;
  std::vector<std::size_t> table_rows;
  /// If set, all that is known of the one series' value. `observed` is then any value within it.
  std::optional<math::Interval> censored;
};

struct Observation {
  Location where;
  /// Empty for a multinomial, which has a series and an argument (a weight) for each category and
  /// takes each row's total as given. Otherwise there is one series.
  std::optional<math::Family> family;
  std::vector<Series> series;
  std::vector<expr::Id> arguments;  ///< may use every space
  std::vector<Row> rows;            ///< by ascending time
  /// The table's rows that give no term, because a cell is empty. What is missing is NaN. They
  /// tell a forecast where the series begins, and what its columns hold in a gap. In a running
  /// total they have no period, and a multinomial has none of them.
  std::vector<Row> blank_rows;
};

/// A reported number (of parameters alone) or curve (of time, states or amounts too).
struct Quantity {
  std::string name;
  std::string group;
  Location where;
  expr::Id value;
};

/// Loose bounds from domain knowledge. Prior checks test them; the density ignores them.
struct Expectation {
  std::string name;  ///< the expression as the user wrote it
  expr::Id value;    ///< of parameters alone
  double lower;
  double upper;
};

/// Steps of one size from the start, as system-dynamics tools take them. Conditions are then tested
/// only where the method evaluates the rates, and there are no events. Between steps, Euler's
/// method is read linearly. A solver that the user names takes the place of all this, unless there
/// are `updates`: compartments that stand still within a step, and so have a derivative of 0.
using ode::FixedSteps;

/// The times that the model itself asks a simulation to show.
struct Schedule {
  std::optional<double> until;
  double every = 1;
  std::vector<double> uneven;  ///< if not empty, these take the place of the other two
};

/// A table as it was read.
struct TableUse {
  std::string name;
  std::string path;  ///< that was opened
  std::size_t rows;
  std::vector<std::string> notes;  ///< how it was understood: dialect, time column, keys, period
  table::ReadOptions reading;
};

/// A statement as the user wrote it, for display.
struct Statement {
  std::string kind;  ///< `param`, `definition`, `flow`, `observe`, ...
  std::string name;  ///< the group that it declares, if any
  std::string text;
};

struct Annotations;
struct Program;

/// A plain value: copy it to vary it.
struct Definition {
  expr::Graph graph;
  double start = 0;  ///< the value of `t` at which the initial values hold
  /// If times are dates: the date of `t = 0`, in days since 1970-01-01.
  std::optional<double> start_date;
  std::optional<FixedSteps> fixed_steps;

  std::vector<Parameter> parameters;
  std::vector<JointPrior> joint_priors;
  std::vector<Compartment> compartments;
  std::vector<Flow> flows;
  std::vector<Event> events;
  std::vector<Amount> amounts;
  std::vector<Observation> observations;
  std::vector<Quantity> numbers;
  std::vector<Quantity> curves;
  std::vector<Expectation> expectations;

  std::vector<std::string> scenarios;  ///< names of those that the source declares
  std::vector<TableUse> tables;
  std::vector<Statement> statements;
  std::vector<Problem> warnings;
  /// What the source says beyond the equations, if anything: see annotations.hpp.
  std::shared_ptr<const Annotations> annotations;

  std::optional<Schedule> schedule;
  std::string drawing;  ///< the path of the Stella or Vensim file that was opened, if any
  /// That file's variables other than compartments and flows, which only a simulation shows.
  std::vector<Quantity> auxiliaries;

  /// If set, this is the model: see program.hpp. `Simulator` does not apply then.
  std::shared_ptr<const Program> program;
};

/// The last time that any observation reaches, or `start` if there is none.
double data_end(const Definition& definition);

}  // namespace kermack::model
