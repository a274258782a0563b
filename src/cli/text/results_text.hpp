// A command's results as tables and sentences.
#pragma once

#include <string>

#include "results/report_data.hpp"

namespace kermack::cli {

/// Ends with the findings and the verdict. Long tables stop after `most_rows` rows.
std::string results_text(const results::ReportData& report_data, std::size_t most_rows);

/// Significant digits enough to show a spread that is small beside its value.
int digits_for(double value, double spread);
/// Says where the rows past `most` are; empty if there are none.
std::string rows_left_out(std::size_t rows, std::size_t most, std::string_view file);

/// With a blank line after it.
std::string finding_text(const results::Finding& finding);

}  // namespace kermack::cli
