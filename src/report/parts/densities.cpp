#include "report/parts/densities.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "diagnose/sample.hpp"
#include "report/plot/numbers.hpp"

namespace kermack::report {

Sample::Sample(Values draws) : sorted_(std::move(draws)) {
  std::erase_if(sorted_, [](double value) { return !std::isfinite(value); });
  std::sort(sorted_.begin(), sorted_.end());
}

double Sample::quantile(double probability) const {
  return empty() ? no_value : diagnose::quantile_of_sorted(sorted_, probability);
}

bool Sample::wants_log_axis() const {
  return !empty() && sorted_.front() > 0 && quantile(0.995) > 30 * quantile(0.005) &&
         quantile(0.995) - quantile(0.005) > 12 * (quantile(0.75) - quantile(0.25));
}

diagnose::DensityCurve Sample::density(const results::Variable& variable, bool log) const {
  if (empty()) return {};
  // The curve must not spill over a bound that was never declared, as that of a rate or a share.
  const bool positive = sorted_.front() >= 0;
  double lower = std::fmax(variable.lower, positive ? 0 : -endless);
  double upper = std::fmin(variable.upper, positive && sorted_.back() <= 1 ? 1 : endless);
  Values values = sorted_;
  if (log) {
    std::erase_if(values, [](double value) { return value <= 0; });
    for (double& value : values) value = std::log10(value);
    lower = lower > 0 ? std::log10(lower) : -endless;
    upper = std::log10(upper);
  }
  if (values.empty()) return {};
  // A long tail must not leave the bulk with a few points of the grid.
  const auto between = [&](double low, double high) {
    return diagnose::quantile_of_sorted(values, high) - diagnose::quantile_of_sorted(values, low);
  };
  const double wanted = 16 * between(0.005, 0.995) / between(0.25, 0.75);
  const auto points =
      static_cast<std::size_t>(std::isfinite(wanted) ? std::clamp(wanted, 96.0, 20000.0) : 96);
  diagnose::DensityCurve curve = diagnose::kernel_density(values, lower, upper, points);
  if (curve.x.empty()) return curve;
  const double peak = *std::max_element(curve.density.begin(), curve.density.end());
  for (double& height : curve.density) height /= peak;
  if (log) {
    for (double& x : curve.x) x = std::pow(10.0, x);
  }
  return curve;
}

Chart density_chart(std::string title, bool log) {
  Chart chart{
      std::move(title), {}, {log ? Axis::Kind::log : Axis::Kind::linear}, {Axis::Kind::hidden}};
  if (log) chart.x.label = "log scale";
  chart.y.with_zero = true;
  return chart;
}

void add_density(Chart& chart, const Sample& sample, const results::Variable& variable,
                 const Pen& pen, double wash) {
  const diagnose::DensityCurve curve = sample.density(variable, chart.x.kind == Axis::Kind::log);
  if (curve.x.empty()) {
    if (!sample.empty()) chart.marks.push_back(upright_mark({sample.quantile(0.5)}, {0}, {1}, pen));
    return;
  }
  if (wash > 0) {
    chart.marks.push_back(
        ribbon_mark(curve.x, Values(curve.x.size()), curve.density, {pen.colour, 0, wash}));
  }
  chart.marks.push_back(line_mark(curve.x, curve.density, pen));
}

void add_foot_interval(Chart& chart, double lower, double median, double upper) {
  constexpr double level = -0.07;
  chart.y.from = 2 * level;
  chart.marks.push_back(lying_mark({level}, {lower}, {upper}, {colour::ink, 1.6}));
  chart.marks.push_back(dot_mark({median}, {level}, {colour::ink, 6}));
}

Key foot_interval_key() {
  return {Shape::dots, {colour::ink, 6}, "median, with its 95% interval"};
}

std::string interval_text(double lower, double median, double upper) {
  if (std::isnan(median)) return "–";
  if (lower == upper) return estimate_text(median, 0);
  return estimate_text(median, upper - lower) + " (" + range_text(lower, upper) + ")";
}

}  // namespace kermack::report
