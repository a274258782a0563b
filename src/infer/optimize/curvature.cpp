#include "infer/optimize/curvature.hpp"

#include <algorithm>
#include <cmath>

namespace kermack::infer {

Spread spread_of(std::span<const double> hessian, std::span<const double> x,
                 const std::vector<bool>& held) {
  constexpr double least_eigenvalue = 1e-6;
  std::vector<std::size_t> loose;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (held.empty() || !held[i]) loose.push_back(i);
  }
  const std::size_t size = loose.size();
  Spread spread{Matrix::Zero(x.size(), size), true};
  if (size == 0) return spread;
  const auto entry = [&](std::size_t i, std::size_t j) {
    return hessian[loose[i] * x.size() + loose[j]];
  };
  std::vector<double> widths(size);
  for (std::size_t i = 0; i < size; ++i) {
    const double widest = 1e6 * std::max(1.0, std::abs(x[loose[i]]));
    widths[i] = std::min(1 / std::sqrt(std::abs(entry(i, i))), widest);
  }
  Matrix scaled(size, size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) scaled(i, j) = -entry(i, j) * widths[i] * widths[j];
  }
  const Spectrum found = spectrum(scaled);
  spread.definite = found.values[0] > 0;
  for (std::size_t j = 0; j < size; ++j) {
    const double length = 1 / std::sqrt(std::max(std::abs(found.values[j]), least_eigenvalue));
    for (std::size_t i = 0; i < size; ++i) {
      spread.root(loose[i], j) = widths[i] * found.axes(i, j) * length;
    }
  }
  return spread;
}

}  // namespace kermack::infer
