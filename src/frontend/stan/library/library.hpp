// Stan's built-in functions and operators, by name.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "frontend/stan/library/value.hpp"

namespace kermack {
class Random;
}

namespace kermack::stan {

/// What a built-in function may ask of the run that calls it.
class Host {
 public:
  virtual ~Host() = default;
  virtual Random& random() = 0;
  /// Rejects the points at which `condition` is 0.
  virtual void require(const Real& condition, std::string_view complaint) = 0;
  /// Tells the user, once, of a place in the density where Kermack differs from Stan.
  virtual void warn(const Problem& difference) = 0;
  virtual Value matrix_exponential(const Value& square) = 0;
};

struct Call {
  std::span<const Value> arguments;
  Host& host;
  /// The call as it was written, for messages.
  const Expression& callee;
  /// Whether the result is only added to the target, so that its derivative does not matter where
  /// it is -infinity.
  bool summed = false;
  /// Empty unless a density must leave out the constants that Stan leaves out. Then it says of each
  /// argument whether Stan takes it for data.
  std::vector<bool> data;

  const Value& operator[](std::size_t i) const { return arguments[i]; }
  [[nodiscard]] std::size_t size() const { return arguments.size(); }
  /// Whether a density leaves out its terms in the arguments at these places.
  [[nodiscard]] bool drops(std::initializer_list<std::size_t> places) const;
  /// Whether it leaves out all of its terms.
  [[nodiscard]] bool drops_all() const;
  /// `term` if the terms in these arguments are left out, else 0; and the other way round.
  [[nodiscard]] Real dropped(std::initializer_list<std::size_t> places, Real term) const {
    return drops(places) ? term : 0;
  }
  [[nodiscard]] Real kept(std::initializer_list<std::size_t> places, Real term) const {
    return drops(places) ? 0 : term;
  }
};

struct Law;

struct Builtin {
  /// When the elements of the result are integers.
  enum class Integer : std::uint8_t { never, always, if_first, if_all };
  using Run = std::function<Value(const Call&)>;

  std::size_t fewest;
  std::size_t most;
  Run run;
  Integer integer = Integer::never;
  /// For the functions of a distribution of one number: that, and the value element by element.
  const Law* law = nullptr;
  std::function<Reals(const Call&)> terms;
};

using Library = std::map<std::string, Builtin, std::less<>>;

const Library& library();

// Its parts.
void add_operators(Library& all);
void add_scalar_functions(Library& all);
void add_containers(Library& all);
void add_reductions(Library& all);
void add_linear_algebra(Library& all);
void add_distributions(Library& all);
void add_multivariate(Library& all);

using Unary = Real (*)(Real);
using Binary = Real (*)(Real, Real);
/// Element by element, with a scalar standing for all. The results are real.
Value mapped(Value value, const std::function<Real(Real)>& function);
Value zipped(const Value& a, const Value& b, Binary function);

/// Unlike `expr::sum`, these keep the terms as they are, and are quick on plain numbers.
Real total_of(std::span<const Real> terms);
Real dot_of(std::span<const Real> left, std::span<const Real> right);
Real log_sum_exp(std::span<const Real> terms);
Real log_add(Real a, Real b);
Real log_subtract(Real a, Real b);
/// `a * b`. A graph takes 0 times anything for 0; this is NaN, as in Stan, where the other factor
/// is the log, root or power of a number that does not have one.
Real strict_product(Real a, Real b);
/// The result of a density or a tail. Where it is -infinity its derivatives are 0, as in Stan, so
/// that its `exp` has a gradient.
Value log_probability(const Call& call, Real x);
/// Towards zero.
Real truncated(Real x);

Value product_of(const Value& a, const Value& b);
Value transposed(const Value& value);
/// Throws Fault unless it is a square matrix.
std::size_t order_of(const Value& square);
/// Of the lower triangle. NaN where the matrix is not positive definite.
Value cholesky_of(const Value& square);
/// `a \ b`, and the same where only the lower triangle of `a` counts.
Value left_divided(const Value& a, const Value& b);
Value lower_divided(const Value& a, Value b);

}  // namespace kermack::stan
