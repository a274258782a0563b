// The families of distributions, and what can be asked of one whose arguments are known numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace kermack {
class Random;
}

namespace kermack::math {

/// Parameterised as in Stan; `neg_binomial` is Stan's `neg_binomial_2`.
enum class Family : std::uint8_t {
  normal,
  lognormal,
  exponential,
  gamma,
  inv_gamma,
  beta,
  uniform,
  cauchy,
  student_t,
  weibull,
  poisson,
  binomial,
  beta_binomial,
  neg_binomial,
};

/// The values that an argument may take. They are finite unless the name says otherwise.
enum class Domain : std::uint8_t {
  real,
  positive,
  positive_or_infinite,
  non_negative,
  probability,
  count,
};

struct Argument {
  std::string_view name;
  Domain domain;
};

struct FamilyInfo {
  std::string_view name;
  std::vector<Argument> arguments;
  bool discrete;
};

const FamilyInfo& info(Family family);
std::optional<Family> find_family(std::string_view name);
std::vector<std::string> family_names();

bool contains(Domain domain, double value);
/// Returns words that can follow "must be" in a message, such as "positive" or "between 0 and 1".
std::string_view describe(Domain domain);

/// The range in which a censored value lies. Both ends are included, and either may be infinite.
struct Interval {
  double low;
  double high;

  [[nodiscard]] bool holds(double value) const { return low <= value && value <= high; }
  bool operator==(const Interval&) const = default;
  bool operator<(const Interval& other) const {
    return low < other.low || (low == other.low && high < other.high);
  }
};

/// Returns words such as "0 to 4", "at most 0.5" or "at least 101".
std::string describe(const Interval& interval);

/// A censored range of up to this many counts has its probability summed term by term. A wider
/// range needs the family's tail functions, which `beta_binomial` lacks.
inline constexpr double most_summed_counts = 20;

using Arguments = std::span<const double>;

/// Whether each argument is in its domain, and a uniform's ends are in order.
bool valid(Family family, Arguments arguments);
/// Returns NaN where the distribution has no mean.
double mean(Family family, Arguments arguments);
/// Returns NaN for invalid arguments.
double draw(Family family, Arguments arguments, Random& random);
/// The quantile of a continuous family truncated to [lower, upper]; either may be infinite.
/// Accurate where the interval lies far in a tail. NaN for invalid arguments or an empty interval.
double quantile(Family family, Arguments arguments, double probability, double lower, double upper);

}  // namespace kermack::math
