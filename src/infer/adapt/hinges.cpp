#include "infer/adapt/hinges.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "infer/vectors.hpp"

namespace kermack::infer {
namespace {

// In this file t is a hinge's argument, s = sqrt(1 + t^2), c = normal . shift and r = s + c t.
// The hinge's Jacobian determinant is r / s.

class HingedMap final : public Map {
 public:
  HingedMap(std::vector<Hinge> hinges, SharedMap linear, std::vector<double> variances)
      : hinges_(std::move(hinges)), linear_(std::move(linear)), variances_(std::move(variances)) {
    for (const Hinge& hinge : hinges_) skews_.push_back(dot(hinge.normal, hinge.shift));
  }

  /// Two numbers a hinge, then a gradient, then the linear map's own space.
  [[nodiscard]] std::size_t scratch_size() const override {
    return own_scratch() + linear_->scratch_size();
  }

  double forward(std::span<const double> z, std::span<double> x,
                 std::span<double> scratch) const override {
    linear_->forward(z, x, scratch.subspan(own_scratch()));
    double determinant = 1;
    for (std::size_t k = hinges_.size(); k-- > 0;) {
      const Hinge& hinge = hinges_[k];
      const double c = skews_[k];
      const double scale = 1 / (1 - c * c);
      // After the hinge its argument reads t + c s, a quadratic equation for t.
      const double after = dot(hinge.normal, x) + hinge.offset;
      const double r = std::sqrt(after * after + 1 - c * c);
      const double s = (r - c * after) * scale;
      add_scaled(x, -s, hinge.shift);
      const double both = 1 / (r * s);
      determinant *= s * s * both;
      scratch[2 * k] = (after - c * s) * s * both;
      scratch[2 * k + 1] = c * s * both * both;
    }
    return std::log(determinant);
  }

  void pull_back(std::span<const double> by_x, std::span<double> by_z,
                 std::span<double> scratch) const override {
    const std::span<double> gradient = scratch.subspan(2 * hinges_.size(), by_x.size());
    std::copy(by_x.begin(), by_x.end(), gradient.begin());
    for (std::size_t k = 0; k < hinges_.size(); ++k) {
      const double along = dot(hinges_[k].shift, gradient);
      add_scaled(gradient, -(scratch[2 * k] * along + scratch[2 * k + 1]), hinges_[k].normal);
    }
    linear_->pull_back(gradient, by_z, scratch.subspan(own_scratch()));
  }

  void inverse(std::span<const double> x, std::span<double> z) const override {
    std::vector<double> point(x.begin(), x.end());
    for (const Hinge& hinge : hinges_) {
      const double t = dot(hinge.normal, point) + hinge.offset;
      add_scaled(point, std::sqrt(1 + t * t), hinge.shift);
    }
    linear_->inverse(point, z);
  }

  [[nodiscard]] std::string name() const override { return "nonlinear"; }
  [[nodiscard]] std::vector<double> inverse_metric() const override { return variances_; }

 private:
  [[nodiscard]] std::size_t own_scratch() const { return 2 * hinges_.size() + variances_.size(); }

  std::vector<Hinge> hinges_;
  /// This holds c for each hinge.
  std::vector<double> skews_;
  SharedMap linear_;
  std::vector<double> variances_;
};

}  // namespace

Cloud straightened(const std::vector<Hinge>& hinges, const Cloud& cloud) {
  Cloud result = cloud;
  for (const Hinge& hinge : hinges) {
    const double c = dot(hinge.normal, hinge.shift);
    for (std::size_t begin = 0; begin < result.points.size(); begin += cloud.dimension) {
      const auto point = std::span(result.points).subspan(begin, cloud.dimension);
      const auto gradient = std::span(result.gradients).subspan(begin, cloud.dimension);
      const double t = dot(hinge.normal, point) + hinge.offset;
      const double s = std::sqrt(1 + t * t);
      const double r = s + c * t;
      add_scaled(point, s, hinge.shift);
      add_scaled(gradient, -(t * dot(hinge.shift, gradient) + c / (s * r)) / r, hinge.normal);
    }
  }
  return result;
}

SharedMap hinged_map(std::vector<Hinge> hinges, SharedMap linear, std::vector<double> variances) {
  return std::make_shared<HingedMap>(std::move(hinges), std::move(linear), std::move(variances));
}

}  // namespace kermack::infer
