// A normal distribution whose covariance is diagonal except within a subspace. Every approximation
// is made of these.
#pragma once

#include <optional>

#include "infer/matrices.hpp"
#include "support/random.hpp"

namespace kermack::infer {

/// A draw is x = mean + scales * (z + basis * (core.factor - I) * basis' * z), for a standard
/// normal z. The matrices that the methods take and return have a column for each point.
struct Normal {
  Vector mean;
  Vector scales;
  /// The columns are orthonormal, and there may be none.
  Matrix basis;
  /// This root is lower triangular.
  Root core;

  /// Returns the normal with the covariance `root * root'`, or nothing if that is singular.
  static std::optional<Normal> dense(Vector mean, const Matrix& root);

  [[nodiscard]] Matrix points(const Matrix& z) const;
  [[nodiscard]] Matrix standardised(const Matrix& x) const;
  /// Converts gradients with respect to x into gradients with respect to z.
  [[nodiscard]] Matrix pull_back(const Matrix& by_x) const;
  /// Returns log |det dx/dz|, which is the entropy up to a constant.
  [[nodiscard]] double log_volume() const;
};

Matrix standard_normals(Eigen::Index dimension, Eigen::Index count, Random& random);

inline std::span<const double> column_of(const Matrix& matrix, Eigen::Index column) {
  return {matrix.col(column).data(), static_cast<std::size_t>(matrix.rows())};
}

/// An approximation with its evidence lower bound, up to the constant of `log_volume`.
struct Scored {
  Normal normal;
  double elbo;
};

}  // namespace kermack::infer
