// All that inference knows of a model: dimension, log density, gradient.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace kermack::infer {

/// A log density over all of R^n, up to a constant. One object serves one thread at a time.
class Target {
 public:
  virtual ~Target() = default;

  [[nodiscard]] virtual std::size_t dimension() const = 0;

  /// Both spans have `dimension()` elements. Returns -infinity to reject the point, and may then
  /// leave anything in `gradient`. The result must depend on `x` alone.
  virtual double log_density(std::span<const double> x, std::span<double> gradient) = 0;
  /// Returns the log density without its gradient. A target that has a quicker way overrides this.
  virtual double log_density_only(std::span<const double> x);
  /// Returns a cheap upper bound on the log density. Callers use it to skip points far out in the
  /// tails, which are the slowest to evaluate.
  virtual double ceiling(std::span<const double> /*x*/) { return HUGE_VAL; }

  /// After a rejection, tells whether the density could not be computed there, as opposed to being
  /// zero.
  [[nodiscard]] virtual bool failed() const { return false; }
};

/// Counts of a target's evaluations.
struct Effort {
  std::size_t calls = 0;
  std::size_t failures = 0;
  /// This is the point at which the target first failed, or empty if it never did.
  std::vector<double> first_failure;

  void add(const Effort& other);
};

/// These evaluate the target, but return -infinity wherever `x`, the value or the gradient is not
/// finite.
double checked_log_density(Target& target, std::span<const double> x, std::span<double> gradient);
double checked_log_density(Target& target, std::span<const double> x);

}  // namespace kermack::infer
