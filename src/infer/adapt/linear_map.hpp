// Linear maps, that is metrics, fitted to draws and gradients together by minimising the Fisher
// divergence from a standard normal (Seyboldt, Carlson and Carpenter, arXiv:2603.18845).
#pragma once

#include <cstdint>
#include <span>

#include "infer/adapt/map.hpp"

namespace kermack::infer {

enum class Shape : std::uint8_t { diagonal, low_rank, dense };

/// Returns the map x = widths * z.
SharedMap diagonal_map(std::span<const double> widths);

/// Returns the map that whitens a normal with this Hessian, taking the absolute value of each
/// eigenvalue. `widths` are rough conditional standard deviations. `hessian` may be empty if it is
/// unknown.
SharedMap dense_map(std::span<const double> hessian, std::span<const double> widths);

/// Fits a map to `cloud`, which must be centred. Where the cloud says little, the result stays near
/// `previous`, which must be a linear map. For a normal target, a dense fit is nearly exact once
/// there are more points than dimensions.
SharedMap fit_linear_map(Shape shape, const Cloud& cloud, const SharedMap& previous);

}  // namespace kermack::infer
