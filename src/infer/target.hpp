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
  /// The same where the gradient is not wanted. A target that has a quicker way overrides this.
  virtual double log_density_only(std::span<const double> x);
  /// A quick bound that the log density does not exceed. It spares the evaluation of wild points,
  /// which are the slowest.
  virtual double ceiling(std::span<const double> /*x*/) { return HUGE_VAL; }

  /// After a rejection: whether the density could not be computed there, as against being zero.
  [[nodiscard]] virtual bool failed() const { return false; }
};

/// What was asked of a target.
struct Effort {
  std::size_t calls = 0;
  std::size_t failures = 0;
  std::vector<double> first_failure;  ///< the point

  void add(const Effort& other);
};

/// `target.log_density`, but -infinity wherever `x`, the value or the gradient is not finite.
double checked_log_density(Target& target, std::span<const double> x, std::span<double> gradient);
double checked_log_density(Target& target, std::span<const double> x);

}  // namespace kermack::infer
