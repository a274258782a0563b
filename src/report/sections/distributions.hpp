// Figures of each parameter and reported number: its draws, its prior and its true value.
#pragma once

#include "report/parts/view.hpp"
#include "report/plot/figure.hpp"

namespace kermack::report {

inline constexpr Pen posterior_pen{colour::blue, 1.8};

/// Adds a density of each variable to `figure`, which must already have its name, title and
/// caption.
Figure distribution_figure(const View& view, Figure figure, bool with_prior);
/// Intervals side by side, for groups too large for a density of each element.
Figure strata_figure(const View& view, bool with_prior);

}  // namespace kermack::report
