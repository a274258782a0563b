// Eigen's view of this folder's data. It is slow to compile, so include it only where matrices are
// needed.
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

/// Both return a matrix with a column for each point.
inline Matrix points_of(const Cloud& cloud) {
  return Matrix::Map(cloud.points.data(), cloud.dimension, cloud.size());
}
inline Matrix gradients_of(const Cloud& cloud) {
  return Matrix::Map(cloud.gradients.data(), cloud.dimension, cloud.size());
}

/// Use this for matrix products, because each one that Eigen instantiates costs seconds of build
/// time.
Matrix product(const Matrix& left, const Matrix& right);
/// Returns the sum of the columns' outer products, plus `padding` times the identity. The padding
/// acts like that many further draws of a standard normal.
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
/// Returns nothing unless the matrix is positive definite.
std::optional<Root> cholesky_root(const Matrix& covariance);
/// Returns the root of the S that solves S * by_gradients * S = by_points. This is the linear map
/// under which points and gradients with these scatter matrices have the least Fisher divergence
/// from a standard normal.
std::optional<Root> fisher_root(const Matrix& by_points, const Matrix& by_gradients);

}  // namespace kermack::infer
