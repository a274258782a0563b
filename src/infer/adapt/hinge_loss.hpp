// The loss that hinges are fitted to: the Fisher divergence of a cloud from a standard normal,
// after applying the hinges and then the best linear map.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "infer/adapt/hinges.hpp"
#include "infer/target.hpp"

namespace kermack::infer {

/// These convert hinges to and from unconstrained coordinates for an optimiser. Any values of the
/// coordinates give hinges that are bijections.
std::vector<double> free_coordinates(const std::vector<Hinge>& hinges);
std::vector<Hinge> hinges_at(std::span<const double> free, std::size_t dimension);

/// Returns a target to maximise over the unconstrained coordinates of `count` hinges. Its value is
/// -log(1 + divergence), minus a small penalty on the coordinates. The cloud must be whitened,
/// because the sums are in single precision and the penalty assumes unit scale. Points beyond the
/// last whole multiple of 8 are ignored.
std::unique_ptr<Target> hinge_loss(const Cloud& cloud, std::size_t count);

}  // namespace kermack::infer
