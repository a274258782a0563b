#include "model/compile/program/matrix_exponential.hpp"

#include <algorithm>
#include <cmath>

namespace kermack::model {
namespace {

/// result += weight a b.
void add_matrix_product(std::size_t order, double weight, const std::vector<double>& a,
                        const std::vector<double>& b, std::vector<double>& result) {
  for (std::size_t i = 0; i < order; ++i) {
    for (std::size_t k = 0; k < order; ++k) {
      const double factor = weight * a[i * order + k];
      if (factor == 0) continue;
      for (std::size_t j = 0; j < order; ++j) result[i * order + j] += factor * b[k * order + j];
    }
  }
}

}  // namespace

MatrixExponential::MatrixExponential(std::size_t order)
    : order_(order),
      scaled_(order * order),
      direction_(scaled_),
      power_(scaled_),
      derivative_(scaled_),
      spare_(scaled_) {}

/// Taylor's series by Horner's rule, which is exact to rounding for a norm below 1/2, then
/// squaring.
void MatrixExponential::expand(bool derivatives) {
  constexpr int terms = 15;
  const auto renew = [&](std::vector<double>& matrix, const auto& add_to_spare) {
    std::fill(spare_.begin(), spare_.end(), 0.0);
    add_to_spare();
    matrix.swap(spare_);
  };
  std::fill(power_.begin(), power_.end(), 0.0);
  std::fill(derivative_.begin(), derivative_.end(), 0.0);
  for (int k = terms + 1; k > -squarings_; --k) {
    const bool series = k > 0;
    const double weight = series ? 1.0 / k : 1;
    if (derivatives) {
      renew(derivative_, [&] {
        add_matrix_product(order_, weight, series ? direction_ : derivative_, power_, spare_);
        add_matrix_product(order_, weight, series ? scaled_ : power_, derivative_, spare_);
      });
    }
    renew(power_,
          [&] { add_matrix_product(order_, weight, series ? scaled_ : power_, power_, spare_); });
    for (std::size_t i = 0; series && i < order_; ++i) power_[i * order_ + i] += 1;
  }
}

void MatrixExponential::value(const double* matrix, double* result) {
  double norm = 0;
  for (std::size_t i = 0; i < order_; ++i) {
    double row = 0;
    for (std::size_t j = 0; j < order_; ++j) row += std::abs(matrix[i * order_ + j]);
    norm = std::isnan(row) ? HUGE_VAL : std::max(norm, row);
  }
  squarings_ = std::isfinite(norm) && norm > 0.5 ? std::ilogb(norm) + 2 : 0;
  for (std::size_t i = 0; i < scaled_.size(); ++i) {
    scaled_[i] = std::isfinite(norm) ? std::ldexp(matrix[i], -squarings_) : NAN;
  }
  expand(false);
  std::copy(power_.begin(), power_.end(), result);
}

/// The adjoint is the transpose of the derivative along the transposed adjoints.
void MatrixExponential::pull_back(const double* adjoints, double* by_element) {
  const auto turned = [&](std::size_t i) { return i % order_ * order_ + i / order_; };
  for (std::size_t i = 0; i < scaled_.size(); ++i)
    direction_[i] = std::ldexp(adjoints[turned(i)], -squarings_);
  expand(true);
  for (std::size_t i = 0; i < scaled_.size(); ++i) by_element[i] = derivative_[turned(i)];
}

}  // namespace kermack::model
