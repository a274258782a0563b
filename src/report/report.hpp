// A command's results as one HTML page, and as SVG files. Both are pure functions of the exhibits:
// the same exhibits give the same bytes.
#pragma once

#include <string>
#include <vector>

#include "results/report_data.hpp"

namespace kermack::report {

/// A whole page that needs no other file, no script and no network.
std::string html_page(const results::ReportData& report_data);

struct SvgFile {
  /// Such as `fit.svg`, then `fit-2.svg` if the figure goes on. No user's name is part of it.
  std::string name;
  std::string content;
};

/// Each figure as a file that stands alone, with its title and legend. Strata and variables that
/// the page has no room for are included.
std::vector<SvgFile> svg_files(const results::ReportData& report_data);

}  // namespace kermack::report
