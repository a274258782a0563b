// The distribution of one number, as a curve.
#pragma once

#include "diagnose/kernel_density.hpp"
#include "report/parts/view.hpp"
#include "report/plot/figure.hpp"

namespace kermack::report {

/// Holds the finite values among some draws.
class Sample {
 public:
  explicit Sample(Values draws);

  [[nodiscard]] bool empty() const { return sorted_.empty(); }
  /// Returns NaN if the sample is empty.
  [[nodiscard]] double quantile(double probability) const;
  /// Whether the draws are positive, and so skewed that a linear axis would squeeze most of them
  /// into a corner.
  [[nodiscard]] bool wants_log_axis() const;
  /// Returns the density, scaled to a peak of 1 and kept within the variable's range. On a log axis
  /// it is the density of the logarithm. It is empty if the draws do not vary.
  [[nodiscard]] diagnose::DensityCurve density(const results::Variable& variable, bool log) const;

 private:
  Values sorted_;
};

/// An empty chart for densities.
Chart density_chart(std::string title, bool log);
/// Adds the density as a line, over a fill whose opacity is `wash`. Draws that do not vary show as
/// a spike.
void add_density(Chart& chart, const Sample& sample, const results::Variable& variable,
                 const Pen& pen, double wash);
/// Adds the median and the 95% interval below the curves.
void add_foot_interval(Chart& chart, double lower, double median, double upper);
Key foot_interval_key();
/// Returns text such as `1.73 (1.63 to 1.84)`.
std::string interval_text(double lower, double median, double upper);

}  // namespace kermack::report
