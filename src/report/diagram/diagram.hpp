// The compartment diagram.
#pragma once

#include "report/diagram/network.hpp"
#include "report/plot/svg.hpp"

namespace kermack::report {

/// Draws from left to right if that fits the width, and otherwise from top to bottom. Short
/// formulas are included if they fit. If no layout fits, the drawing is wider than `width`. The
/// network must have at least one stock.
Drawing draw_diagram(const Network& network, double width);

}  // namespace kermack::report
