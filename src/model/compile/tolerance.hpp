// How accurate a solve must be for the data not to notice its error.
#pragma once

#include "model/spec/definition.hpp"

namespace kermack::model {

/// A relative tolerance for sampling. A relative error e in the solution moves the posterior by
/// about e sqrt(I) standard deviations, where I is the information that the rows hold on a common
/// scale factor: for counts, at most their sum. Where I has no known bound, it is the default of
/// `ode::Settings`.
double sampling_rtol(const Definition& definition);

}  // namespace kermack::model
