// Computing a solve's results from the polynomials of its steps, and the adjoint of that.
#pragma once

#include <vector>

#include "ode/lower/lowered.hpp"

namespace kermack::ode {

/// An integral is the sum of what each step adds within its interval. It is never a difference of
/// running totals, so it keeps its digits however much has passed before.
class Readout {
 public:
  /// The ranges of output times and of interval edges that lie within one step.
  struct Share {
    std::uint32_t first_point = 0;
    std::uint32_t end_point = 0;
    std::uint32_t first_edge = 0;
    std::uint32_t end_edge = 0;
    /// Whether the step adds to the integral over any interval.
    bool integrates = false;
    /// Whether this is a jump, which can add only to the interval that ends at `end_edge`.
    bool jump = false;

    [[nodiscard]] bool empty() const { return first_point == end_point && !integrates; }
  };

  explicit Readout(const Lowered& system);

  void begin(double* results);
  /// Computes the results from `from` up to but not including `to`. Output times that lie within
  /// `instant` before `to` are left to the next step.
  Share read_step(double from, double to, double instant, const double* dense);
  /// Returns the share of a jump. A shift in the jump's time adds the constant terms of its dense
  /// output to the integrals, which matters only for derivatives.
  [[nodiscard]] Share read_jump(double time) const;
  /// Reads the times that remain from the constant terms of `dense`. Negative results above
  /// `-noise` become zero, since the solve cannot tell them from it.
  Share finish(const double* dense, double noise);

  /// Given the adjoints of the results, writes the adjoint of one step's dense output to `dense`.
  void pull_back(const Share& share, const double* adjoints, double* dense) const;

  [[nodiscard]] std::size_t results() const {
    return integrals_at_ + sizes_.integrands * intervals_;
  }

 private:
  /// The times to read at, with infinity after the last. `thetas` gives each one's position within
  /// its step, from 0 to 1.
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
