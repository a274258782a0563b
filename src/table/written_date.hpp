// One date as a person or a program wrote it, before the order of its parts is known.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace kermack::table {

enum class DateOrder { dmy, mdy, ymd };

struct WrittenDate {
  enum class Form {
    /// Examples are 2020-03-13, 2020/3/13 and 2020-W11-5.
    year_first,
    /// Examples are 13 March 2020 and Mar 13, 2020.
    named_month,
    /// Examples are 03/04/2020 and 03.04.20. This is the only form whose order is ambiguous.
    digits,
    /// An example is 2020-W11, which stands for its Monday.
    week,
  };

  Form form = Form::year_first;
  /// The parts are in the order written for `digits`, and are otherwise year, month and day. A
  /// month of 0 marks an impossible date.
  std::array<int, 3> parts{};
  /// Whether the year has two digits. Then 69 to 99 mean 1969 to 1999, and the rest 2000 to 2068.
  bool short_year = false;
  /// The time is a fraction of a day, by the clock as written. Any time zone is ignored.
  double time_of_day = 0;

  /// Returns the days since 1970-01-01, or nullopt if the date is impossible in this order.
  [[nodiscard]] std::optional<double> days(DateOrder order) const;
};

/// Returns nullopt if the text does not have the shape of a date. `13-Mar-20` has its day first,
/// unless `year_leads` is set.
std::optional<WrittenDate> scan_date(std::string_view text, bool year_leads = false);

/// The first day of `2020-03`, `202003`, `2020M03`, `3/2020` or `March 2020`, in days since
/// 1970-01-01.
std::optional<double> scan_month(std::string_view text);

/// A spreadsheet's day number as days since 1970-01-01.
double from_serial(double serial, bool counts_from_1904);

}  // namespace kermack::table
