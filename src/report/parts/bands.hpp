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

/// The median with the 50% and 95% intervals: as ribbons, or as bars if there are few times.
void add_band(Chart& chart, const Values& times, const results::Band& band,
              std::string_view hue = colour::blue);
std::vector<Key> band_keys(std::string_view hue = colour::blue);
/// The median and the 95% interval alone, for several in one chart.
void add_outline(Chart& chart, const Values& times, const results::Band& band, const Pen& pen);

/// Up to `count` in grey; the first three in colour.
void add_trajectories(Chart& chart, const Values& times, const results::Trajectories& trajectories,
                      std::size_t count);
std::vector<Key> trajectory_keys();
/// How many each of that many charts can afford.
std::size_t trajectory_count(const View& view, std::size_t charts, std::size_t times);

/// A censored value is a bar over all that it may be.
void add_data(Chart& chart, const results::Stream& stream);
Key data_key(const View& view);
/// Puts the keys of `add_data` first.
void add_data_keys(const View& view, Figure& figure);

/// An empty chart over time.
Chart time_chart(const View& view, std::string title, std::string y_label = {});

}  // namespace kermack::report
