// An axis with its range settled: from values to pixels.
#pragma once

#include <vector>

#include "report/plot/chart.hpp"
#include "report/plot/ticks.hpp"

namespace kermack::report {

class Scale {
 public:
  /// Makes the scale of the chart's horizontal or vertical axis. The chart must outlive it. The
  /// range is always finite and of non-zero width, whatever the marks hold.
  Scale(const Chart& chart, bool horizontal);

  /// Sets the pixels at which the range's lower and upper end lie.
  void place(double first, double last);
  [[nodiscard]] double pixel(double value) const;
  /// This is like `pixel`, but clamps the result to the ends of the axis.
  [[nodiscard]] double pixel_within(double value) const;
  [[nodiscard]] std::vector<Tick> ticks() const;
  /// Whether any mark has a finite value on this axis.
  [[nodiscard]] bool has_values() const { return has_values_; }

 private:
  [[nodiscard]] double transformed(double value) const;
  [[nodiscard]] std::vector<Tick> name_ticks(double length) const;

  const Axis* axis_;
  bool horizontal_;
  bool has_values_ = false;
  /// Both ends of the range are stored after `transformed`.
  double from_ = endless;
  double to_ = -endless;
  double first_ = 0;
  double last_ = 1;
};

}  // namespace kermack::report
