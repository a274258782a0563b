// One path of Pathfinder (Zhang, Carpenter, Gelman and Vehtari 2022).
#pragma once

#include <optional>
#include <span>

#include "infer/approximate/normal.hpp"
#include "infer/target.hpp"

namespace kermack::infer {

/// Optimises by L-BFGS, forms a normal from each iterate's estimate of the curvature, and returns
/// the one with the best ELBO. It returns nothing if the target rejects the start, or most draws of
/// every normal.
std::optional<Scored> find_path(Target& target, std::span<const double> start, Random& random);

}  // namespace kermack::infer
