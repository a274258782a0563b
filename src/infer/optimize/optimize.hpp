// Climbing to a mode, and the curvature there.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "infer/target.hpp"

namespace kermack::infer {

struct OptimizeSettings {
  std::size_t max_iterations = 1000;
  /// Converged once the last five iterations together gained less log density than this, and the
  /// next one promises less too. A search for modes can do with 0.01.
  double tolerance = 1e-7;
  /// If set, sees the start (iteration 0) and each later iterate. It may use the target.
  std::function<void(std::size_t iteration, std::span<const double> x, double log_density,
                     std::span<const double> gradient)>
      observe;
};

struct Optimum {
  enum class Status : std::uint8_t {
    converged,        ///< to the tolerance, or to the accuracy of the density
    iteration_limit,  ///< still climbing
    stalled,          ///< the gradient points uphill but no step gains: an edge or a jump
    rejected_start,   ///< `log_density` is -infinity
  };
  Status status = Status::rejected_start;
  std::vector<double> x;  ///< the best point seen
  double log_density = 0;
  std::vector<double> gradient;
  std::size_t iterations = 0;
  std::size_t gradients = 0;
};

/// L-BFGS (Liu and Nocedal 1989). It backs away from rejected points, and tolerates the noise of
/// an adaptive ODE solver in values and gradients.
Optimum maximize(Target& target, std::span<const double> start,
                 const OptimizeSettings& settings = {});

/// Second derivatives of the log density, symmetric and row by row, from central differences of
/// gradients with steps fitted to each coordinate's curvature. Empty if a coordinate has rejected
/// points on both sides. Costs 2 to 8 gradients a dimension, which are added to `*gradients`.
std::vector<double> hessian(Target& target, std::span<const double> x,
                            std::size_t* gradients = nullptr);

}  // namespace kermack::infer
