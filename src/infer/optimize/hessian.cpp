// Second derivatives from differences of gradients.
#include <algorithm>
#include <cmath>

#include "infer/optimize/optimize.hpp"

namespace kermack::infer {
namespace {

/// The gradient's derivative along one axis: one-sided beside a rejected point, empty between two.
std::vector<double> gradient_derivative(Target& target, std::span<const double> x,
                                        std::span<const double> gradient, std::size_t axis,
                                        double step) {
  std::vector<double> point(x.begin(), x.end());
  std::vector<double> moved(x.size());
  std::vector<double> derivative(x.size());
  double width = 0;
  for (const double sign : {1.0, -1.0}) {
    point[axis] = x[axis] + sign * step;
    if (!std::isfinite(checked_log_density(target, point, moved))) continue;
    width += std::abs(point[axis] - x[axis]);
    for (std::size_t i = 0; i < x.size(); ++i) derivative[i] += sign * (moved[i] - gradient[i]);
  }
  if (width == 0) return {};
  for (double& entry : derivative) entry /= width;
  return derivative;
}

}  // namespace

std::vector<double> hessian(Target& target, std::span<const double> x, std::size_t* gradients) {
  // The step is in conditional standard deviations. It is large beside a solver's noise, and small
  // enough for higher-order terms not to matter.
  constexpr double relative_step = 0.02;
  constexpr int max_passes = 4;
  const std::size_t size = x.size();
  std::size_t uncounted = 0;
  std::size_t& count = gradients != nullptr ? *gradients : uncounted;
  std::vector<double> gradient(size);
  ++count;
  if (!std::isfinite(checked_log_density(target, x, gradient))) return {};

  std::vector<double> result(size * size);
  for (std::size_t axis = 0; axis < size; ++axis) {
    const double magnitude = std::max(1.0, std::abs(x[axis]));
    double step = 1e-3 * magnitude;
    std::vector<double> derivative;
    for (int pass = 0; pass < max_passes; ++pass) {
      derivative = gradient_derivative(target, x, gradient, axis, step);
      count += 2;
      const double wanted =
          derivative.empty() ? step / 100 : relative_step / std::sqrt(std::abs(derivative[axis]));
      const double next = std::clamp(wanted, 1e-13 * magnitude, 1e-2 * magnitude);
      if (next > step / 4 && next < step * 20) break;
      step = next;
    }
    if (derivative.empty()) return {};
    for (std::size_t i = 0; i < size; ++i) {
      result[axis * size + i] += 0.5 * derivative[i];
      result[i * size + axis] += 0.5 * derivative[i];
    }
  }
  return result;
}

}  // namespace kermack::infer
