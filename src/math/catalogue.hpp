// From a `Family` to the type that defines it. A new family needs its enumerator, its type in
// continuous.hpp or discrete.hpp, and a case here; keep the two constants below true.
#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>

#include "math/continuous.hpp"
#include "math/discrete.hpp"

namespace kermack::math {

inline constexpr Family last_family = Family::neg_binomial;
inline constexpr std::size_t most_arguments = 3;

/// Builds the family's distribution and returns `visitor(distribution)`. There must be as many
/// arguments as the family takes.
template <class T, class Visitor>
auto with_distribution(Family family, std::span<const T> a, const Visitor& visitor) {
  // clang-format off
  switch (family) {
    case Family::normal: return visitor(Normal<T>{a[0], a[1]});
    case Family::lognormal: return visitor(Lognormal<T>{a[0], a[1]});
    case Family::exponential: return visitor(Exponential<T>{a[0]});
    case Family::gamma: return visitor(Gamma<T>{a[0], a[1]});
    case Family::inv_gamma: return visitor(InvGamma<T>{a[0], a[1]});
    case Family::beta: return visitor(Beta<T>{a[0], a[1]});
    case Family::uniform: return visitor(Uniform<T>{a[0], a[1]});
    case Family::cauchy: return visitor(Cauchy<T>{a[0], a[1]});
    case Family::student_t: return visitor(StudentT<T>{a[0], a[1], a[2]});
    case Family::weibull: return visitor(Weibull<T>{a[0], a[1]});
    case Family::poisson: return visitor(Poisson<T>{a[0]});
    case Family::binomial: return visitor(Binomial<T>{a[0], a[1]});
    case Family::beta_binomial: return visitor(BetaBinomial<T>{a[0], a[1], a[2]});
    case Family::neg_binomial: return visitor(NegBinomial<T>{a[0], a[1]});
  }
  // clang-format on
  throw std::logic_error("unknown family");
}

template <class Distribution>
concept Continuous = requires(const Distribution& d) {
  d.log_tail(0.0, true);
};

/// Returns 0 for valid arguments, and -infinity otherwise.
template <class Distribution, class T>
T log_validity(const Distribution& distribution, std::span<const T> arguments) {
  T total = 0;
  for (std::size_t i = 0; i < Distribution::arguments.size(); ++i) {
    total = total + log_indicator(Distribution::arguments[i].domain, arguments[i]);
  }
  if constexpr (requires { distribution.consistent(); }) {
    total = total + log_indicator(distribution.consistent());
  }
  return total;
}

/// The log probability below `x`, or above it if `upper`, for any `x`.
template <class Distribution, class T>
T log_tail_anywhere(const Distribution& distribution, T x, bool upper) {
  const std::pair<T, T> ends = distribution.support();
  return select(x <= ends.first, upper ? 0 : -infinity,
                select(x >= ends.second, upper ? -infinity : 0, distribution.log_tail(x, upper)));
}

}  // namespace kermack::math
