#include "report/parts/bands.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace kermack::report {
namespace {

constexpr double outer_opacity = 0.2;
constexpr double inner_opacity = 0.3;

/// So few that a ribbon would suggest a course between them that nothing supports.
bool is_sparse(const Values& times) {
  return times.size() < 4 || times.front() == times.back();
}

void add_bars(Chart& chart, const Values& times, const Values& lower, const Values& upper,
              const Pen& pen) {
  chart.marks.push_back(upright_mark(times, lower, upper, {pen.colour, 16, pen.opacity}));
}

}  // namespace

void add_band(Chart& chart, const Values& times, const results::Band& band, std::string_view hue) {
  if (is_sparse(times)) {
    add_bars(chart, times, band.q2_5, band.q97_5, {hue, 0, outer_opacity});
    add_bars(chart, times, band.q25, band.q75, {hue, 0, inner_opacity});
    chart.marks.push_back({Shape::dashes, {hue, 2}, times, band.q50});
    return;
  }
  chart.marks.push_back(ribbon_mark(times, band.q2_5, band.q97_5, {hue, 0, outer_opacity}));
  chart.marks.push_back(ribbon_mark(times, band.q25, band.q75, {hue, 0, inner_opacity}));
  chart.marks.push_back(line_mark(times, band.q50, {hue, 1.8}));
}

std::vector<Key> band_keys(std::string_view hue) {
  return {{Shape::line, {hue, 1.8}, "median"},
          {Shape::ribbon, {hue, 0, 1 - (1 - outer_opacity) * (1 - inner_opacity)}, "50% interval"},
          {Shape::ribbon, {hue, 0, outer_opacity}, "95% interval"}};
}

void add_outline(Chart& chart, const Values& times, const results::Band& band, const Pen& pen) {
  const Pen wash{pen.colour, 0, outer_opacity};
  if (is_sparse(times)) {
    add_bars(chart, times, band.q2_5, band.q97_5, wash);
    chart.marks.push_back({Shape::dashes, pen, times, band.q50});
    return;
  }
  chart.marks.push_back(ribbon_mark(times, band.q2_5, band.q97_5, wash));
  chart.marks.push_back(line_mark(times, band.q50, pen));
}

void add_trajectories(Chart& chart, const Values& times, const results::Trajectories& trajectories,
                      std::size_t count) {
  constexpr std::array highlights{colour::blue, colour::orange, colour::green};
  for (std::size_t i = std::min(count, trajectories.size()); i-- > 0;) {
    const Pen pen = i < highlights.size() ? Pen{highlights[i], 1.4} : Pen{colour::grey, 0.8, 0.35};
    chart.marks.push_back(is_sparse(times)
                              ? dot_mark(times, trajectories[i], {pen.colour, 5, pen.opacity})
                              : line_mark(times, trajectories[i], pen));
  }
}

std::vector<Key> trajectory_keys() {
  return {{Shape::line, {colour::grey, 0.8, 0.6}, "one simulation"},
          {Shape::line, {colour::blue, 1.4}, "three picked out in colour"}};
}

std::size_t trajectory_count(const View& view, std::size_t charts, std::size_t times) {
  const std::size_t points = std::max<std::size_t>(charts * std::min<std::size_t>(times, 1000), 1);
  return std::clamp<std::size_t>(view.room.limit(20000) / points, 10, 100);
}

void add_data(Chart& chart, const results::Stream& stream) {
  const std::size_t count = stream.times.size();
  if (!stream.censored_low.empty()) {
    Pen pen = censored_pen;
    if (count > 60) pen.width /= 2;
    chart.marks.push_back(
        upright_mark(stream.times, stream.censored_low, stream.censored_high, pen));
  }
  const double size = count <= 40 ? data_pen.width : count <= 150 ? 3.8 : 2.8;
  chart.marks.push_back(dot_mark(stream.times, stream.observed, {data_pen.colour, size}));
}

Key data_key(const View& view) {
  return {Shape::dots, data_pen, view.report_data.simulated_data ? "simulated data" : "data"};
}

void add_data_keys(const View& view, Figure& figure) {
  const std::vector<results::Stream>& streams = view.report_data.streams;
  const auto censored = [](const results::Stream& stream) { return !stream.censored_low.empty(); };
  if (std::any_of(streams.begin(), streams.end(), censored)) {
    figure.legend.insert(figure.legend.begin(),
                         {Shape::line, censored_pen, "range of a censored value"});
  }
  figure.legend.insert(figure.legend.begin(), data_key(view));
}

Chart time_chart(const View& view, std::string title, std::string y_label) {
  Chart chart{std::move(title), {}, view.time_axis(), {Axis::Kind::linear, std::move(y_label)}};
  chart.y.with_zero = true;
  return chart;
}

}  // namespace kermack::report
