// From the polynomials of the steps to the results, and back for their adjoints.
#pragma once

#include <vector>

#include "ode/lower/lowered.hpp"

namespace kermack::ode {

/// An integral is the sum of what each step adds within its interval. It is never a difference of
/// running totals, so it keeps its digits however much has passed before.
class Readout {
 public:
  /// The times and edges that lay within one step.
  struct Share {
    std::uint32_t first_point = 0;
    std::uint32_t end_point = 0;
    std::uint32_t first_edge = 0;
    std::uint32_t end_edge = 0;
    bool integrates = false;  ///< whether it adds to any interval
    bool jump = false;        ///< if so, to the one that ends at `end_edge`

    [[nodiscard]] bool empty() const { return first_point == end_point && !integrates; }
  };

  explicit Readout(const Lowered& system);

  void begin(double* results);
  /// Reads the times from `from` up to but not including `to`. States within `instant` before
  /// `to` are left to the next step.
  Share read_step(double from, double to, double instant, const double* dense);
  /// Notes a jump, whose shift adds the constant terms of its dense output to the integrals.
  [[nodiscard]] Share read_jump(double time) const;
  /// Reads the times that remain from the constant terms of `dense`. Negative results above
  /// `-noise` become zero, since the solve cannot tell them from it.
  Share finish(const double* dense, double noise);

  /// The adjoint of a step's dense output.
  void pull_back(const Share& share, const double* adjoints, double* dense) const;

  [[nodiscard]] std::size_t results() const {
    return integrals_at_ + sizes_.integrands * intervals_;
  }

 private:
  /// Times to read at, with infinity after the last, and where in its step each one lay.
  struct Marks {
    explicit Marks(const std::vector<double>& given);
    /// Moves `next` to the first time that is not before `to`.
    void pass(double from, double to, double per_size);

    std::uint32_t count;
    std::uint32_t next = 0;
    std::vector<double> times;
    std::vector<double> thetas;
  };

  void read_points(const Share& share, const double* dense);
  void read_integrals(const Share& share, const double* dense);
  void pull_back_integrals(const Share& share, const double* adjoints, double* dense) const;

  const Sizes sizes_;
  Marks points_;
  Marks edges_;
  std::size_t intervals_;
  std::size_t integrals_at_;
  double* results_ = nullptr;
};

}  // namespace kermack::ode
