// What a model's source says and its equations no longer show, for the checks of its range.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "model/spec/definition.hpp"

namespace kermack::model {

/// A function of time that has values of its own for a stretch only, and holds them outside it.
struct TimedInput {
  enum class Kind : std::uint8_t {
    table_steps,  ///< `piecewise(table.column)`
    table_line,   ///< `interpolate(table.column)`
    pieces,       ///< `piecewise(values, every = 7)`
    lookup,       ///< points that are read at a linear function of time
  };
  /// Which end of its step a row's time is. `unstated` is read as `start`.
  enum class Label : std::uint8_t { unstated, start, end };

  Kind kind = Kind::table_steps;
  std::string name;     ///< `mobility.level` or `log_beta`
  std::string table;    ///< the name of the table that is followed in time, or empty
  std::string stratum;  ///< such as "age `80+`", or empty
  Location where;
  /// The argument at which the input is read, in `Annotations::marked`. It is linear in time, and
  /// is the time itself for all but a lookup.
  expr::Id clock = 0;
  /// The stretch of the clock that has values. An end that is meant to be held is infinite.
  double first = 0;
  double last = 0;
  /// How far before `first` the model may start without a finding.
  double slack = 0;

  /// The rest is set only for `table_steps` whose values are not all equal.
  std::vector<double> times;
  Label label = Label::unstated;
};

struct Annotations {
  /// Where each comparison of time or compartments was written, by its node in the model's graph.
  std::map<expr::Id, Location> comparisons;

  std::vector<TimedInput> inputs;
  /// If there are inputs, this is the model again with a marker in the place of each: an expression
  /// of element i + 1 of `time_space` stands for `inputs[i]`. Folding cannot remove a marker, as it
  /// does a table of equal values, so this shows what reads each input and when.
  Definition marked;
};

}  // namespace kermack::model
