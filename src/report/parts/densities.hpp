// The distribution of one number, as a curve.
#pragma once

#include "diagnose/kernel_density.hpp"
#include "report/parts/view.hpp"
#include "report/plot/figure.hpp"

namespace kermack::report {

/// The finite ones among some draws.
class Sample {
 public:
  explicit Sample(Values draws);

  [[nodiscard]] bool empty() const { return sorted_.empty(); }
  /// NaN if empty.
  [[nodiscard]] double quantile(double probability) const;
  /// Positive, and so skewed that a linear axis would squeeze most of it into a corner.
  [[nodiscard]] bool wants_log_axis() const;
  /// With a peak of 1, and within the variable's range. On a log axis it is the density of the
  /// logarithm. Empty if the draws do not vary.
  [[nodiscard]] diagnose::DensityCurve density(const results::Variable& variable, bool log) const;

 private:
  Values sorted_;
};

/// An empty chart for densities.
Chart density_chart(std::string title, bool log);
/// A line, over a wash of that opacity. Draws that do not vary show as a spike.
void add_density(Chart& chart, const Sample& sample, const results::Variable& variable,
                 const Pen& pen, double wash);
/// The median and the 95% interval, below the curves.
void add_foot_interval(Chart& chart, double lower, double median, double upper);
Key foot_interval_key();
/// `1.73 (1.63 to 1.84)`
std::string interval_text(double lower, double median, double upper);

}  // namespace kermack::report
