#include "infer/adapt/linear_map.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "infer/matrices.hpp"

namespace kermack::infer {
namespace {

/// x = widths * (z + axes * (stretch - 1) * axes' * z), for orthonormal axes, if any.
class LowRankMap final : public Map {
 public:
  LowRankMap(Vector widths, Matrix axes, Vector stretch)
      : widths_(std::move(widths)), axes_(std::move(axes)), stretch_(std::move(stretch)) {}

  [[nodiscard]] std::size_t scratch_size() const override { return stretch_.size(); }
  double forward(std::span<const double> z, std::span<double> x,
                 std::span<double> scratch) const override {
    view(x) = view(z);
    stretch(x, scratch);
    view(x).array() *= widths_.array();
    return 0;
  }
  void pull_back(std::span<const double> by_x, std::span<double> by_z,
                 std::span<double> scratch) const override {
    view(by_z) = view(by_x).cwiseProduct(widths_);
    stretch(by_z, scratch);
  }
  void inverse(std::span<const double> x, std::span<double> z) const override {
    view(z) = view(x).cwiseQuotient(widths_);
    if (stretch_.size() == 0) return;
    const Vector along = axes_.transpose() * view(z);
    const Vector change = along.cwiseQuotient(stretch_) - along;
    view(z) += axes_ * change;
  }
  [[nodiscard]] std::string name() const override {
    return stretch_.size() == 0 ? "diagonal" : "low-rank";
  }
  [[nodiscard]] std::vector<double> inverse_metric() const override {
    Vector result = Vector::Ones(widths_.size());
    for (Eigen::Index k = 0; k < stretch_.size(); ++k) {
      result += (stretch_[k] * stretch_[k] - 1) * axes_.col(k).cwiseAbs2();
    }
    result.array() *= widths_.array().square();
    return {result.begin(), result.end()};
  }

 private:
  void stretch(std::span<double> values, std::span<double> scratch) const {
    if (stretch_.size() == 0) return;
    view(scratch).noalias() = axes_.transpose() * view(values);
    view(scratch).array() *= stretch_.array() - 1;
    view(values).noalias() += axes_ * view(scratch);
  }

  Vector widths_;
  Matrix axes_;
  Vector stretch_;
};

class DenseMap final : public Map {
 public:
  DenseMap(Matrix factor, Matrix inverse_factor)
      : factor_(std::move(factor)), inverse_(std::move(inverse_factor)) {}

  [[nodiscard]] const Matrix& factor() const { return factor_; }
  [[nodiscard]] const Matrix& inverse_factor() const { return inverse_; }

  [[nodiscard]] std::size_t scratch_size() const override { return 0; }
  double forward(std::span<const double> z, std::span<double> x,
                 std::span<double> /*scratch*/) const override {
    view(x).noalias() = factor_ * view(z);
    return 0;
  }
  void pull_back(std::span<const double> by_x, std::span<double> by_z,
                 std::span<double> /*scratch*/) const override {
    view(by_z).noalias() = factor_.transpose() * view(by_x);
  }
  void inverse(std::span<const double> x, std::span<double> z) const override {
    view(z).noalias() = inverse_ * view(x);
    // One round of refinement, since the two factors were multiplied up separately.
    const Vector error = view(x) - factor_ * view(z);
    view(z).noalias() += inverse_ * error;
  }
  [[nodiscard]] std::string name() const override { return "dense"; }
  [[nodiscard]] std::vector<double> inverse_metric() const override {
    const Matrix result = scatter(factor_);
    return {result.data(), result.data() + result.size()};
  }

 private:
  Matrix factor_;
  Matrix inverse_;
};

Vector fisher_widths(const Cloud& cloud, const Map& previous) {
  constexpr double weight = 0.1;
  const std::vector<double> before = previous.inverse_metric();
  const Vector spread = points_of(cloud).rowwise().squaredNorm() + weight * view(before);
  const Vector steepness =
      gradients_of(cloud).rowwise().squaredNorm() + weight * view(before).cwiseInverse();
  return spread.cwiseSqrt().cwiseQuotient(steepness.cwiseSqrt()).cwiseSqrt();
}

SharedMap fit_dense(const Cloud& cloud, const DenseMap& previous) {
  const double weight = 0.5 + cloud.dimension / 20.0;
  const std::optional<Root> change =
      fisher_root(scatter(product(previous.inverse_factor(), points_of(cloud)), weight),
                  scatter(product(previous.factor().transpose(), gradients_of(cloud)), weight));
  if (!change) return nullptr;
  return std::make_shared<DenseMap>(product(previous.factor(), change->factor),
                                    product(change->inverse, previous.inverse_factor()));
}

/// Corrects a diagonal fit within the span of the points and gradients, in the directions where it
/// is most wrong.
SharedMap fit_low_rank(const Cloud& cloud, const Vector& widths) {
  constexpr std::size_t most_points = 120;
  constexpr std::size_t max_rank = 64;
  constexpr double least_stretch = 1.5;
  const Cloud few = cloud.part(0, cloud.size(), most_points);
  const Matrix points = widths.cwiseInverse().asDiagonal() * points_of(few);
  const Matrix gradients = widths.asDiagonal() * gradients_of(few);
  Matrix both(points.rows(), 2 * points.cols());
  both << points, gradients;
  const Spectrum gram = spectrum(scatter(both.transpose()));
  const Eigen::Index rank = (gram.values.array() > 1e-8 * gram.values.maxCoeff()).count();
  if (rank == 0) return diagonal_map({widths.data(), cloud.dimension});
  const Matrix mix =
      gram.axes.rightCols(rank) * gram.values.tail(rank).cwiseSqrt().cwiseInverse().asDiagonal();
  const Matrix basis = product(both, mix);
  const double weight = 0.5 + cloud.dimension / 20.0;
  const std::optional<Root> root =
      fisher_root(scatter(product(basis.transpose(), points), weight),
                  scatter(product(basis.transpose(), gradients), weight));
  if (!root) return nullptr;
  Spectrum change = spectrum(scatter(root->factor));
  change.values = change.values.cwiseMax(1e-15 * change.values.maxCoeff()).cwiseSqrt();

  // The values ascend, so the most extreme ones are at the two ends.
  std::vector<Eigen::Index> kept;
  for (Eigen::Index low = 0, high = rank - 1; low <= high && kept.size() < max_rank;) {
    if (std::max(1 / change.values[low], change.values[high]) < least_stretch) break;
    kept.push_back(1 / change.values[low] > change.values[high] ? low++ : high--);
  }
  const Matrix axes = change.axes(Eigen::all, kept);
  return std::make_shared<LowRankMap>(widths, product(basis, axes), change.values(kept));
}

}  // namespace

SharedMap diagonal_map(std::span<const double> widths) {
  return std::make_shared<LowRankMap>(view(widths), Matrix(), Vector());
}

SharedMap dense_map(std::span<const double> hessian, std::span<const double> widths) {
  const auto size = static_cast<Eigen::Index>(widths.size());
  const Vector scale = view(widths);
  Spectrum curvature{Vector::Ones(size), Matrix::Identity(size, size)};
  if (!hessian.empty() && view(hessian).allFinite()) {
    const Eigen::Map<const Matrix> second(hessian.data(), size, size);
    curvature = spectrum(scale.asDiagonal() * second * scale.asDiagonal());
  }
  // Away from a mode an eigenvalue can pass through zero, which says nothing of the width.
  const Vector roots = curvature.values.cwiseAbs().cwiseMax(1e-4).cwiseSqrt();
  return std::make_shared<DenseMap>(
      scale.asDiagonal() * curvature.axes * roots.cwiseInverse().asDiagonal(),
      roots.asDiagonal() * curvature.axes.transpose() * scale.cwiseInverse().asDiagonal());
}

SharedMap fit_linear_map(Shape shape, const Cloud& cloud, const SharedMap& previous) {
  if (cloud.size() < 2) return previous;
  SharedMap result;
  if (shape == Shape::dense) {
    result = fit_dense(cloud, dynamic_cast<const DenseMap&>(*previous));
  } else {
    const Vector widths = fisher_widths(cloud, *previous);
    result = shape == Shape::low_rank ? fit_low_rank(cloud, widths)
                                      : diagonal_map({widths.data(), cloud.dimension});
  }
  const bool sound = result && std::isfinite(roughness(*result, cloud.part(0, cloud.size(), 2)));
  return sound ? result : previous;
}

}  // namespace kermack::infer
