// Fitting hinges to draws and their gradients.
#pragma once

#include <cstddef>
#include <vector>

#include "infer/adapt/hinges.hpp"
#include "support/random.hpp"

namespace kermack::infer {

/// Adds hinges until there are `count`, and improves them all by at most `iterations` steps of
/// L-BFGS. The result is empty if the points do not span the space, or the fit fails.
std::vector<Hinge> fit_hinges(const Cloud& cloud, std::vector<Hinge> hinges, std::size_t count,
                              std::size_t iterations, Random& random);

}  // namespace kermack::infer
