// Dates as days since 1970-01-01 in the Gregorian calendar. A fraction is the time of day.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace kermack::table {

struct CivilDate {
  int year = 1970;
  int month = 1;  ///< 1 to 12
  int day = 1;    ///< 1 to 31

  bool operator==(const CivilDate&) const = default;
};

/// Returns nullopt for an impossible date, or one outside the years 1 to 9999.
std::optional<double> to_days(CivilDate date);
/// Returns the date on which `days` falls, clamped to the years 1 to 9999.
CivilDate to_civil(double days);
/// Returns the number of days of the month in which `days` falls.
int month_length(double days);
/// Returns 1 for Monday to 7 for Sunday.
int weekday(double days);

/// Reads `2020-03-13`, optionally followed by `T18:30` or `T18:30:15`. Returns nullopt for anything
/// else, and for an impossible date.
std::optional<double> parse_iso_date(std::string_view text);
/// Writes `2020-03-13`, or `2020-03-13T18:30:00` (to the second) if `days` is not whole. A value
/// outside the years 1 to 9999 is written as a number.
std::string format_date(double days);

}  // namespace kermack::table
