#include "infer/approximate/variational.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "infer/optimize/optimize.hpp"

namespace kermack::infer {
namespace {

/// Returns antithetic pairs of draws, with exact second moments as far as their number allows, so
/// that a normal target leaves no Monte Carlo error.
Matrix balanced_draws(Eigen::Index dimension, Eigen::Index pairs, Random& random) {
  Matrix half = standard_normals(dimension, pairs, random);
  std::optional<Root> root;
  if (pairs >= 2 * dimension) root = cholesky_root(scatter(half));
  const Vector lengths = half.rowwise().norm();
  half = root ? product(root->inverse, half) : Matrix(lengths.cwiseInverse().asDiagonal() * half);
  half *= std::sqrt(static_cast<double>(pairs));
  Matrix both(dimension, 2 * pairs);
  both.leftCols(pairs) = half;
  both.rightCols(pairs) = -half;
  return both;
}

/// Its coordinates are relative to the guess, so that all are of size 1: the shift of the mean, the
/// logs of the widths, and at full rank the rest of a Cholesky factor.
class Elbo final : public Target {
 public:
  Elbo(Target& target, const Normal& guess, bool full_rank, Random& random)
      : target_(target),
        guess_(guess),
        full_rank_(full_rank),
        size_(guess.mean.size()),
        z_(balanced_draws(size_, std::max<Eigen::Index>(50, full_rank ? 2 * size_ : 0), random)) {
    if (full_rank) return;
    // A mean field takes each coordinate's width given all the others.
    Matrix moved = guess.scales.asDiagonal();
    moved.colwise() += guess.mean;
    widths_ = guess.scales.cwiseQuotient(guess.standardised(moved).colwise().norm().transpose());
  }

  [[nodiscard]] std::size_t dimension() const override {
    return 2 * size_ + (full_rank_ ? size_ * (size_ - 1) / 2 : 0);
  }

  double log_density(std::span<const double> free, std::span<double> gradient) override {
    const Matrix points = points_at(free, z_);
    Matrix by_x(size_, z_.cols());
    double sum = 0;
    for (Eigen::Index k = 0; k < z_.cols(); ++k) {
      sum += checked_log_density(target_, column_of(points, k),
                                 {by_x.col(k).data(), static_cast<std::size_t>(size_)});
      if (!std::isfinite(sum)) return -HUGE_VAL;
    }
    const auto count = static_cast<double>(z_.cols());
    by_x /= count;
    const Matrix by_inner = guess_.pull_back(by_x);
    const Matrix by_factor = full_rank_ ? product(by_inner, z_.transpose()) : Matrix();
    double entropy = 0;
    std::size_t next = 2 * size_;
    for (Eigen::Index i = 0; i < size_; ++i) {
      const double by_width =
          full_rank_ ? by_factor(i, i) : widths_[i] * by_x.row(i).dot(z_.row(i));
      gradient[i] = by_inner.row(i).sum();
      gradient[size_ + i] = by_width * std::exp(free[size_ + i]) + 1;
      entropy += free[size_ + i];
      for (Eigen::Index j = 0; full_rank_ && j < i; ++j) gradient[next++] = by_factor(i, j);
    }
    return sum / count + entropy;
  }

  [[nodiscard]] Normal normal_at(std::span<const double> free) const {
    const Vector mean = guess_.points(view(free.first(size_)));
    if (!full_rank_) return {mean, widths_at(free)};
    Matrix root = points_at(free, Matrix::Identity(size_, size_));
    root.colwise() -= mean;
    return Normal::dense(mean, root).value_or(guess_);
  }

 private:
  [[nodiscard]] Vector widths_at(std::span<const double> free) const {
    Vector widths = widths_;
    for (Eigen::Index i = 0; i < size_; ++i) widths[i] *= std::exp(free[size_ + i]);
    return widths;
  }

  [[nodiscard]] Matrix points_at(std::span<const double> free, const Matrix& z) const {
    const Vector shift = view(free.first(size_));
    if (!full_rank_) {
      Matrix points = widths_at(free).asDiagonal() * z;
      points.colwise() += Vector(guess_.points(shift));
      return points;
    }
    Matrix factor = Matrix::Zero(size_, size_);
    std::size_t next = 2 * size_;
    for (Eigen::Index i = 0; i < size_; ++i) {
      factor(i, i) = std::exp(free[size_ + i]);
      for (Eigen::Index j = 0; j < i; ++j) factor(i, j) = free[next++];
    }
    Matrix inner = product(factor, z);
    inner.colwise() += shift;
    return guess_.points(inner);
  }

  Target& target_;
  const Normal& guess_;
  bool full_rank_;
  Eigen::Index size_;
  Matrix z_;
  Vector widths_;
};

}  // namespace

Variational fit_variational(Target& target, const Normal& guess, bool full_rank, Random& random) {
  constexpr int most_narrowings = 8;
  Elbo elbo(target, guess, full_rank, random);
  const auto size = static_cast<std::size_t>(guess.mean.size());
  std::vector<double> start(elbo.dimension());
  for (int narrowings = 0; narrowings < most_narrowings; ++narrowings) {
    // The ELBO is -infinity while any of its draws is rejected.
    std::fill_n(start.begin() + size, size, -narrowings);
    const Optimum best = maximize(elbo, start, {.max_iterations = 300, .tolerance = 1e-3});
    if (best.status == Optimum::Status::rejected_start) continue;
    return {elbo.normal_at(best.x), best.status == Optimum::Status::converged, best.iterations};
  }
  return {elbo.normal_at(std::vector<double>(elbo.dimension())), false, 0};
}

}  // namespace kermack::infer
