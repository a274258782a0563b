// One panel with two axes, described in the data's own units so that it can be drawn at any size.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "report/plot/svg.hpp"

namespace kermack::report {

using Values = std::vector<double>;

inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
inline constexpr double endless = std::numeric_limits<double>::infinity();

/// Returns NaN beyond the end, so that a vector that is too short reads as missing values.
inline double value_at(const Values& values, std::size_t place) {
  return place < values.size() ? values[place] : no_value;
}

struct Axis {
  enum class Kind {
    linear,
    /// The axis is linear, with ticks only at whole numbers.
    whole,
    log,
    /// Values are days from `origin`.
    date,
    /// The value i stands for `names[i]`. On a vertical axis, names run from the top down.
    names,
    /// The axis is not drawn, and starts exactly at its least value, as for the height of a
    /// density.
    hidden,
  };
  Kind kind = Kind::linear;
  std::string label;
  /// An end that is NaN is chosen to fit the marks.
  double from = no_value;
  double to = no_value;
  bool with_zero = false;
  double origin = 0;
  std::vector<std::string> names;
  /// Each name on a vertical axis takes this many pixels.
  double row_height = 20;
};

enum class Shape {
  /// A line runs through the points (x, y), whose x must ascend.
  line,
  /// A ribbon fills the area between y and y2 along x.
  ribbon,
  /// There is a dot at each (x, y).
  dots,
  /// There is a cross at each (x, y).
  crosses,
  /// There is a short horizontal line at each (x, y).
  dashes,
  /// Each segment runs from (x, y) to (x2, y2).
  segments,
  /// Each box has the corners (x, y) and (x2, y2).
  boxes,
};

/// A NaN leaves a gap, and an infinity reaches the edge of the panel.
struct Mark {
  Shape shape;
  Pen pen;
  Values x;
  Values y;
  Values x2;
  Values y2;
  /// Whether the axes stretch to include this mark.
  bool framed = true;
};

Mark line_mark(Values x, Values y, const Pen& pen);
Mark ribbon_mark(Values x, Values lower, Values upper, const Pen& pen);
Mark dot_mark(Values x, Values y, const Pen& pen);
/// These draw an interval at each position, vertically and horizontally.
Mark upright_mark(Values x, Values lower, Values upper, const Pen& pen);
Mark lying_mark(Values y, Values lower, Values upper, const Pen& pen);
/// These draw a line across the whole panel.
Mark horizontal_rule(double y, const Pen& pen);
Mark vertical_rule(double x, const Pen& pen);
Mark unframed(Mark mark);

struct Chart {
  std::string title;
  std::string subtitle;
  Axis x;
  Axis y;
  /// Marks are drawn in order, from back to front.
  std::vector<Mark> marks;
};

/// A chart whose vertical axis has names takes the height that they need.
Drawing draw_chart(const Chart& chart, double width, double height);

}  // namespace kermack::report
