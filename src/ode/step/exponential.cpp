// Linear systems, stepped exactly from one reading to the next by the matrix exponential.
#include <algorithm>
#include <cmath>

#include "ode/step/array_sums.hpp"
#include "ode/step/stepper.hpp"

namespace kermack::ode {
namespace {

/// The states are extended by a constant 1 and by the integrals. Each matrix is followed by its
/// tangents, one matrix a lane. Written here because the libraries' versions allocate, and have no
/// derivatives.
class Exponential final : public Stepper {
 public:
  explicit Exponential(Workspace& work)
      : work_(work),
        states_(work.sizes.states),
        order_(work.sizes.derivatives() + 1),
        area_(order_ * order_),
        coefficients_(work.sizes.derivatives() * (states_ + 1)),
        coefficient_changes_(coefficients_.size() * work.system.strategy().lanes),
        generator_(area_ * (1 + work.system.strategy().lanes)),
        power_(generator_.size()),
        product_(generator_.size()) {}

  bool restart(bool /*at_start*/) override {
    work_.arrays[matrix_space] = coefficients_.data();
    work_.arrays[changes(matrix_space)] = coefficient_changes_.data();
    work_.run(Function::linear);
    lanes_ = std::min(work_.lanes(), work_.sizes.inputs);
    norm_ = 0;
    for (std::size_t derivative = 0; derivative < work_.sizes.derivatives(); ++derivative) {
      double sum = 0;
      for (std::size_t column = 0; column <= states_; ++column) {
        const std::size_t from = derivative * (states_ + 1) + column;
        const std::size_t to = row_of(derivative) * order_ + column;
        generator_[to] = coefficients_[from];
        if (derivative < states_ && column < states_) sum += std::abs(coefficients_[from]);
        for (std::size_t lane = 0; lane < lanes_; ++lane) {
          generator_[(lane + 1) * area_ + to] = coefficient_changes_[from * work_.lanes() + lane];
        }
      }
      norm_ = std::max(norm_, sum);
    }
    size_ = -1;
    return true;
  }

  bool advance(double limit) override {
    for (const std::vector<double>* stops : {&work_.lowered.times, &work_.lowered.edges}) {
      const auto next = std::upper_bound(stops->begin(), stops->end(), work_.time);
      if (next != stops->end()) limit = std::min(limit, *next);
    }
    shorten(limit);
    return work_.require_finite(next_state_space, states_);
  }

  /// The dense output is right at the step's two ends only, which is where it is read.
  void shorten(double end) override {
    const Sizes& sizes = work_.sizes;
    const std::size_t width = work_.lanes();
    work_.next_time = end;
    if (std::abs(end - work_.time - size_) > 1e-13 * size_) exponentiate(size_ = end - work_.time);
    for (std::uint32_t partner = 0; partner < (width > 0 ? 2 : 1); ++partner) {
      const std::size_t each = partner == 0 ? 1 : width;
      std::fill_n(work_[next_state_space + partner], states_ * each, 0.0);
      std::fill_n(work_[dense_space + partner], sizes.dense() * each, 0.0);
      std::copy_n(work_[state_space + partner] + sizes.first_channel() * each,
                  sizes.read_states * each, work_[dense_space + partner]);
    }
    for (std::size_t derivative = 0; derivative < sizes.derivatives(); ++derivative) {
      const std::uint32_t space = derivative < states_ ? next_state_space : dense_space;
      const std::size_t at =
          derivative < states_ ? derivative : sizes.channels() + derivative - sizes.first_channel();
      const double* row = &power_[row_of(derivative) * order_];
      work_[space][at] = applied(row);
      if (width == 0) continue;
      double* tangents = work_[changes(space)] + at * width;
      add_weighted_lanes(tangents, row, work_[changes(state_space)], states_, width);
      for (std::size_t lane = 0; lane < lanes_; ++lane)
        tangents[lane] += applied(row + (lane + 1) * area_);
    }
  }

 private:
  [[nodiscard]] std::size_t row_of(std::size_t derivative) const {
    return derivative < states_ ? derivative : derivative + 1;
  }

  [[nodiscard]] double applied(const double* row) const {
    double total = row[states_];
    for (std::size_t i = 0; i < states_; ++i) total += row[i] * work_[state_space][i];
    return total;
  }

  /// power = diagonal * identity + scale * left * power, with the product rule for tangents.
  void multiply(const jit::Aligned& left, double scale, double diagonal) {
    std::fill_n(product_.begin(), (1 + lanes_) * area_, 0.0);
    for (std::size_t i = 0; i < order_; ++i) product_[i * order_ + i] = diagonal;
    for (std::size_t block = 0; block <= lanes_ * area_; block += area_) {
      add_product(&product_[block], scale, left.data(), &power_[block], order_);
      if (block > 0) add_product(&product_[block], scale, &left[block], power_.data(), order_);
    }
    std::swap(power_, product_);
  }

  /// Scaling and squaring, around a Taylor series that is exact to rounding for a norm of 1/2.
  void exponentiate(double size) {
    constexpr int terms = 15;
    const int squarings = std::clamp(std::ilogb(std::max(norm_ * size, 0.25)), -2, 1000) + 2;
    std::fill(power_.begin(), power_.end(), 0.0);
    for (int term = terms; term > 0; --term)
      multiply(generator_, std::ldexp(size, -squarings) / term, 1);
    for (int i = 0; i < squarings; ++i) multiply(power_, 1, 0);
  }

  Workspace& work_;
  std::size_t states_;
  std::size_t order_;
  std::size_t area_;
  std::size_t lanes_ = 0;
  double norm_ = 0;
  double size_ = -1;  // of the step that `power_` is for
  jit::Aligned coefficients_;
  jit::Aligned coefficient_changes_;
  jit::Aligned generator_;
  jit::Aligned power_;
  jit::Aligned product_;
};

}  // namespace

std::unique_ptr<Stepper> make_exponential(Workspace& workspace) {
  return std::make_unique<Exponential>(workspace);
}

}  // namespace kermack::ode
