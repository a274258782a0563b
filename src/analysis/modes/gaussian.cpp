#include "analysis/modes/gaussian.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace kermack::analysis {
namespace {

constexpr std::size_t largest_correlated = 300;
const double log_root_two_pi = std::log(2 * std::numbers::pi) / 2;

/// Replaces a symmetric matrix's lower triangle by its factor, and returns half the log
/// determinant; empty unless the matrix is positive definite.
std::optional<double> factorise(std::vector<double>& values, std::size_t dimension) {
  const auto n = static_cast<Eigen::Index>(dimension);
  Eigen::Map<Eigen::MatrixXd> matrix(values.data(), n, n);
  const Eigen::LLT<Eigen::MatrixXd> cholesky(matrix);
  if (cholesky.info() != Eigen::Success) return std::nullopt;
  matrix = cholesky.matrixLLT();
  double sum = 0;
  for (Eigen::Index i = 0; i < n; ++i) sum += std::log(matrix(i, i));
  return std::isfinite(sum) ? std::optional(sum) : std::nullopt;
}

}  // namespace

Gaussian::Gaussian(std::span<const std::vector<double>> points)
    : mean_(points[0].size()), sd_(mean_.size()) {
  const std::size_t n = mean_.size();
  const auto count = static_cast<double>(points.size());
  for (std::size_t i = 0; i < n; ++i) {
    for (const std::vector<double>& point : points) mean_[i] += point[i] / count;
    for (const std::vector<double>& point : points) sd_[i] += std::pow(point[i] - mean_[i], 2);
    sd_[i] = std::max(std::sqrt(sd_[i] / count), 1e-12 * (1e-12 + std::abs(mean_[i])));
    log_scale_ += std::log(sd_[i]) + log_root_two_pi;
  }
  if (n > largest_correlated) return;
  const double shrinkage = std::clamp(std::pow(static_cast<double>(n) / count, 3), 1e-9, 1.0);
  factor_.resize(n * n);
  std::vector<double> z(n);
  for (const std::vector<double>& point : points) {
    for (std::size_t i = 0; i < n; ++i) z[i] = (point[i] - mean_[i]) / sd_[i];
    for (std::size_t j = 0; j < n; ++j) {
      const double weight = z[j] * (1 - shrinkage) / count;
      for (std::size_t i = j + 1; i < n; ++i) factor_[j * n + i] += z[i] * weight;
    }
  }
  for (std::size_t i = 0; i < n; ++i) factor_[i * n + i] = 1;
  const std::optional<double> half_log_determinant = factorise(factor_, n);
  if (!half_log_determinant) factor_.clear();
  log_scale_ += half_log_determinant.value_or(0);
}

double Gaussian::distance(std::span<const double> x) const {
  const std::size_t n = mean_.size();
  std::vector<double> z(n);
  for (std::size_t i = 0; i < n; ++i) z[i] = (x[i] - mean_[i]) / sd_[i];
  double sum = 0;
  for (std::size_t j = 0; j < n; ++j) {
    if (!factor_.empty()) {
      z[j] /= factor_[j * n + j];
      for (std::size_t i = j + 1; i < n; ++i) z[i] -= factor_[j * n + i] * z[j];
    }
    sum += z[j] * z[j];
  }
  return sum;
}

double Gaussian::log_density(std::span<const double> x) const {
  return -distance(x) / 2 - log_scale_;
}

std::vector<double> Gaussian::draw(Random& random) const {
  const std::size_t n = mean_.size();
  std::vector<double> x(n);
  for (std::size_t j = 0; j < n; ++j) {
    const double z = random.normal();
    if (factor_.empty()) {
      x[j] = z;
    } else {
      for (std::size_t i = j; i < n; ++i) x[i] += factor_[j * n + i] * z;
    }
    x[j] = mean_[j] + sd_[j] * x[j];
  }
  return x;
}

std::vector<double> Gaussian::direction(Random& random) const {
  const std::size_t n = mean_.size();
  const std::size_t kind = random.below(3);
  if (kind == 0) {
    std::vector<double> step = draw(random);
    const double length = std::sqrt(distance(step));
    for (std::size_t i = 0; i < n; ++i) step[i] = (step[i] - mean_[i]) / length;
    return step;
  }
  const std::size_t axis = random.below(n);
  const double sign = random.uniform() < 0.5 ? -1 : 1;
  std::vector<double> step(n);
  for (std::size_t i = 0; kind == 1 && !factor_.empty() && i < n; ++i) {
    for (std::size_t j = 0; j <= std::min(i, axis); ++j) {
      step[i] += sign * sd_[i] * factor_[j * n + i] * factor_[j * n + axis];
    }
  }
  step[axis] = sign * sd_[axis];
  return step;
}

std::optional<double> laplace_log_volume(std::span<const double> hessian, std::size_t dimension) {
  if (hessian.size() != dimension * dimension) return std::nullopt;
  std::vector<double> precision(hessian.begin(), hessian.end());
  for (double& entry : precision) entry = -entry;
  const std::optional<double> half_log_determinant = factorise(precision, dimension);
  if (!half_log_determinant) return std::nullopt;
  return static_cast<double>(dimension) * log_root_two_pi - *half_log_determinant;
}

}  // namespace kermack::analysis
