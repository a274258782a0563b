// Whether weighted proposals spread as far as the target does.
#include <cmath>

#include "infer/approximate/approximate.hpp"
#include "infer/matrices.hpp"

namespace kermack::infer {

double narrowest_spread(const Proposals& proposals, std::span<const double> weights) {
  constexpr std::size_t largest = 300;
  const std::size_t count = weights.size();
  const std::size_t size = proposals.points.size() / count;
  const Vector shares = view(weights) / view(weights).sum();
  const double noise = std::sqrt(static_cast<double>(size) * shares.squaredNorm());
  if (size > largest || !(noise < 0.5)) return NAN;
  Matrix points = Matrix::Map(proposals.points.data(), size, count);
  const Vector mean = product(points, shares);
  points.colwise() -= mean;
  const Vector roots = shares.cwiseSqrt();
  points = points * roots.asDiagonal();
  const Matrix gradients =
      Matrix::Map(proposals.gradients.data(), size, count) * roots.asDiagonal();
  const std::optional<Root> frame = cholesky_root(scatter(points));
  if (!frame) return 0;
  const Matrix pull =
      product(product(frame->inverse, product(points, gradients.transpose())), frame->factor);
  const Spectrum found = spectrum(-0.5 * (pull + pull.transpose()));
  // Between separate modes, or in a funnel, single products are large and their mean is noisy.
  const Matrix axis = found.axes.col(0).transpose();
  const Vector along = product(product(axis, frame->inverse), points).transpose();
  const Vector against = product(product(axis, frame->factor.transpose()), gradients).transpose();
  const double error = (along.cwiseProduct(against) + found.values[0] * shares).norm();
  const double least = found.values[0] + 2 * error;
  // The divisor corrects for the amount by which a sample of this size falls short in its narrowest
  // direction by chance (Marchenko and Pastur).
  return std::sqrt(std::max(least, 0.0)) / (1 - noise);
}

}  // namespace kermack::infer
