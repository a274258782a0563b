// `gradient`: the log density and its gradient at one point, and what a gradient costs.
#pragma once

#include "engine/point.hpp"
#include "support/progress.hpp"

namespace kermack::commands {

/// `log_prior`, `log_likelihood` and `gradient`, shaped like the point. With repeats, also
/// `seconds_per_gradient`, the mean over that many calls of the function that the sampler calls.
results::Json gradient(const engine::Model& model, const engine::Point& point,
                       std::size_t repeats = 0, const Execution& execution = {});

}  // namespace kermack::commands
