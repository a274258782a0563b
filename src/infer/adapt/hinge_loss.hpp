// What hinges are fitted to: the Fisher divergence of a cloud from a standard normal, after the
// hinges and then the best linear map.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "infer/adapt/hinges.hpp"
#include "infer/target.hpp"

namespace kermack::infer {

/// Coordinates for an optimiser: every value of them gives hinges that are bijections.
std::vector<double> free_coordinates(const std::vector<Hinge>& hinges);
std::vector<Hinge> hinges_at(std::span<const double> free, std::size_t dimension);

/// -log(1 + divergence), less a small penalty on the coordinates, as a target to maximise over the
/// free coordinates of `count` hinges. The cloud must be whitened: the sums are in single
/// precision, and the penalty assumes unit scale. It uses the first multiple of 8 points.
std::unique_ptr<Target> hinge_loss(const Cloud& cloud, std::size_t count);

}  // namespace kermack::infer
