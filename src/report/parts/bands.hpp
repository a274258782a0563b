// Uncertainty over time, drawn one way throughout a report.
#pragma once

#include <vector>

#include "report/parts/view.hpp"
#include "report/plot/figure.hpp"

namespace kermack::report {

inline constexpr Pen truth_pen{colour::red, 1.8, 1, 1};
inline constexpr Pen data_pen{colour::ink, 5.5};
inline constexpr Pen censored_pen{colour::ink, 3.6, 0.55};
inline constexpr Pen reference_pen{colour::slate, 1, 1, 1};

/// Adds the median with the 50% and 95% intervals, as ribbons or, if there are few times, as bars.
void add_band(Chart& chart, const Values& times, const results::Band& band,
              std::string_view hue = colour::blue);
std::vector<Key> band_keys(std::string_view hue = colour::blue);
/// Adds only the median and the 95% interval, so that several bands can share one chart.
void add_outline(Chart& chart, const Values& times, const results::Band& band, const Pen& pen);

/// Adds up to `count` trajectories. The first three are in colour, and the rest in grey.
void add_trajectories(Chart& chart, const Values& times, const results::Trajectories& trajectories,
                      std::size_t count);
std::vector<Key> trajectory_keys();
/// Returns how many trajectories each chart may have, so that `charts` charts of `times` points
/// keep the page small.
std::size_t trajectory_count(const View& view, std::size_t charts, std::size_t times);

/// Adds the observations. A censored value is drawn as a bar over its range.
void add_data(Chart& chart, const results::Stream& stream);
Key data_key(const View& view);
/// Puts the legend's entries for `add_data` before any others.
void add_data_keys(const View& view, Figure& figure);

/// An empty chart over time.
Chart time_chart(const View& view, std::string title, std::string y_label = {});

}  // namespace kermack::report
