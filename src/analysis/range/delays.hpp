// Delays that reach back before the start, to a flow that was already under way.
#pragma once

#include <span>

#include "analysis/range/population/population.hpp"
#include "analysis/range/remark.hpp"
#include "ode/settings.hpp"

namespace kermack::analysis {

/// Adds `delay_before_start`, once for each `observe` statement, or for each reported curve of a
/// model without data. It solves the first stretch of the model at one point, if there is a delay.
void check_delays(const model::Definition& definition, const ode::Settings& solver,
                  const Population& population, std::span<const double> parameters,
                  const RangeScope& scope, Remarks& remarks);

}  // namespace kermack::analysis
