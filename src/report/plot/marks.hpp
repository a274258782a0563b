// Marks as SVG paths.
#pragma once

#include <string>

#include "report/plot/chart.hpp"
#include "report/plot/scale.hpp"

namespace kermack::report {

/// Returns the mark's paths, for use inside `fine_layer`. Their size is bounded by the panel's
/// pixels, however many values the mark has: where several share a column of pixels, lines and
/// ribbons keep the lowest and the highest.
std::string draw_mark(const Mark& mark, const Scale& x, const Scale& y);

}  // namespace kermack::report
