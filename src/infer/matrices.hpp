// Eigen's view of this folder's data. Slow to compile: include it only where maps are fitted.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <span>

#include "infer/adapt/map.hpp"

namespace kermack::infer {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

inline Eigen::Map<Vector> view(std::span<double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}
inline Eigen::Map<const Vector> view(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// A column for each point.
inline Matrix points_of(const Cloud& cloud) {
  return Matrix::Map(cloud.points.data(), cloud.dimension, cloud.size());
}
inline Matrix gradients_of(const Cloud& cloud) {
  return Matrix::Map(cloud.gradients.data(), cloud.dimension, cloud.size());
}

/// Compiled once here, since each product that Eigen sees costs seconds of build time.
Matrix product(const Matrix& left, const Matrix& right);
/// The sum of the columns' outer products, with `padding` imagined standard normal draws added.
Matrix scatter(const Matrix& columns, double padding = 0);

/// Eigenvalues in ascending order, and their eigenvectors as columns.
struct Spectrum {
  Vector values;
  Matrix axes;
};
Spectrum spectrum(const Matrix& symmetric);

/// A square root of a covariance, which is `factor * factor'`, and that root's inverse.
struct Root {
  Matrix factor;
  Matrix inverse;
};
/// Unset unless the matrix is positive definite.
std::optional<Root> cholesky_root(const Matrix& covariance);
/// The root of the S that solves S * by_gradients * S = by_points: the linear map under which
/// points and gradients with these scatters have the least Fisher divergence from a standard
/// normal.
std::optional<Root> fisher_root(const Matrix& by_points, const Matrix& by_gradients);

}  // namespace kermack::infer
