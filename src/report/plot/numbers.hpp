// Numbers as a reader wants them: rounded, with separators and a true minus sign. NaN is a dash.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace kermack::report {

/// Rounds at that decimal place. A negative `decimals` rounds to tens, hundreds and so on. Very
/// large and very small numbers take an exponent.
std::string fixed_text(double value, int decimals);
/// Rounds to that many significant digits, but keeps all digits before the decimal point.
std::string number_text(double value, int digits = 3);
/// This is like `number_text` without trailing zeros. It suits exact values, such as bounds.
std::string exact_text(double value);
/// Rounds to three significant digits, or to more if that is needed to tell apart the ends of an
/// interval of this width.
std::string estimate_text(double value, double width);
/// Returns text such as `1.63 to 1.84`.
std::string range_text(double lower, double upper);
/// Formats a share between 0 and 1. Only exactly 0 and 1 are shown as `0%` and `100%`.
std::string percent_text(double share);
/// Returns text such as `1 chain` or `4,000 draws`. By default the plural is the singular with an
/// `s`.
std::string count_text(std::size_t count, std::string_view singular, std::string_view plural = {});

/// Returns text such as `13 Mar 2020`, given the days since 1970-01-01.
std::string date_text(double days);
std::string_view month_text(int month);

}  // namespace kermack::report
