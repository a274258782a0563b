// A command's results as one HTML page, and as SVG files. Both are pure functions of the
// `ReportData`, so the same data give the same bytes.
#pragma once

#include <string>
#include <vector>

#include "results/report_data.hpp"

namespace kermack::report {

/// A whole page that needs no other file, no script and no network.
std::string html_page(const results::ReportData& report_data);

struct SvgFile {
  /// The name is like `fit.svg`, then `fit-2.svg` if the figure needs a second sheet. It never
  /// contains a name that the user chose.
  std::string name;
  std::string content;
};

/// Returns each figure as a file that stands alone, with its title and legend. Strata and variables
/// that the page has no room for are included.
std::vector<SvgFile> svg_files(const results::ReportData& report_data);

}  // namespace kermack::report
