// Where an axis is marked, and with what words.
#pragma once

#include <string>
#include <vector>

namespace kermack::report {

inline constexpr double tick_font = 11;

struct Tick {
  double value;
  std::string label;
  /// On a date axis, this gives the year or the day at ticks where that changes.
  std::string second_line;
};

/// The length of an axis in pixels. On a horizontal axis, the labels' widths must fit into it.
struct TickRoom {
  double length;
  bool horizontal;
};

// Each takes finite `from < to`, and gives round values within them whose labels do not touch.

std::vector<Tick> linear_ticks(double from, double to, TickRoom room, bool whole_numbers = false);
/// `from` must be positive.
std::vector<Tick> log_ticks(double from, double to, TickRoom room);
/// The values are days since 1970-01-01, and ticks fall on hours, days, Mondays, months or years.
/// There are none for a range beyond the calendar.
std::vector<Tick> date_ticks(double from, double to, TickRoom room);

}  // namespace kermack::report
