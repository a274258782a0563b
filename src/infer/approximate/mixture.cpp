#include "infer/approximate/mixture.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace kermack::infer {
namespace {

struct Copy {
  double share;
  /// The radius grows by the share `widening / sqrt(dimension)`, so that the copy reaches equally
  /// far, in standard deviations of the radius, in any dimension.
  double widening;
  /// The factor on the width of one coordinate, which is picked at random.
  double stretch;

  [[nodiscard]] double scale(Eigen::Index dimension) const {
    return 1 + widening / std::sqrt(static_cast<double>(dimension));
  }
};

constexpr std::array<Copy, 4> copies{{{0.5, 0, 1}, {0.25, 1, 1}, {0.1, 3, 1}, {0.15, 0, 3}}};

Matrix unit_axes(const Normal& normal) {
  constexpr Eigen::Index largest_stretched = 300;
  const Eigen::Index size = normal.mean.size();
  if (size > largest_stretched) return Matrix::Zero(size, 0);
  Matrix axes = normal.pull_back(Matrix::Identity(size, size));
  for (Eigen::Index i = 0; i < size; ++i) axes.col(i) /= axes.col(i).norm();
  return axes;
}

}  // namespace

Mixture::Mixture(std::vector<Component> components) : components_(std::move(components)) {
  for (const Component& each : components_) axes_.push_back(unit_axes(each.normal));
}

Matrix Mixture::draw(std::size_t count, Random& random) const {
  const Eigen::Index size = components_[0].normal.mean.size();
  Matrix x(size, count);
  Eigen::Index done = 0;
  double reached = 0;
  for (const Copy& copy : copies) {
    for (std::size_t c = 0; c < components_.size(); ++c) {
      reached += copy.share * components_[c].share;
      const Eigen::Index end = std::lround(reached * static_cast<double>(count));
      Matrix z = standard_normals(size, end - done, random) * copy.scale(size);
      for (Eigen::Index k = 0; copy.stretch != 1 && axes_[c].cols() > 0 && k < z.cols(); ++k) {
        const Vector axis = axes_[c].col(static_cast<Eigen::Index>(random.below(size)));
        z.col(k) += (copy.stretch - 1) * axis.dot(z.col(k)) * axis;
      }
      x.middleCols(done, end - done) = components_[c].normal.points(z);
      done = end;
    }
  }
  return x;
}

Vector Mixture::log_density(const Matrix& x) const {
  const auto size = static_cast<double>(x.rows());
  Matrix terms(components_.size() * copies.size(), x.cols());
  Eigen::Index row = 0;
  for (std::size_t c = 0; c < components_.size(); ++c) {
    const Matrix z = components_[c].normal.standardised(x);
    const Vector squares = z.colwise().squaredNorm().transpose();
    const double log_height = std::log(components_[c].share) - components_[c].normal.log_volume();
    for (const Copy& copy : copies) {
      const double scale = copy.scale(x.rows());
      Vector term = -0.5 / (scale * scale) * squares;
      term.array() += log_height + std::log(copy.share) - size * std::log(scale);
      if (copy.stretch != 1 && axes_[c].cols() > 0) {
        const Matrix along = product(axes_[c].transpose(), z);
        const double relief = 0.5 * (1 - 1 / (copy.stretch * copy.stretch));
        term += log_column_sums(relief * along.cwiseAbs2());
        term.array() -= std::log(size * copy.stretch);
      }
      terms.row(row++) = term.transpose();
    }
  }
  return log_column_sums(terms);
}

Vector log_column_sums(const Matrix& logs) {
  Vector sums(logs.cols());
  for (Eigen::Index k = 0; k < logs.cols(); ++k) {
    const std::span<const double> terms = column_of(logs, k);
    const double top = *std::ranges::max_element(terms);
    double sum = 0;
    for (const double term : terms) sum += term > top - 40 ? std::exp(term - top) : 0;
    sums[k] = top + std::log(sum);
  }
  return sums;
}

}  // namespace kermack::infer
