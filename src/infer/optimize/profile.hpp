// The profile of a quantity: the highest log density at which it takes each value.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "infer/optimize/mode.hpp"

namespace kermack::infer {

/// Half the 95% quantile of chi-squared with one degree of freedom.
constexpr double profile_cutoff = 1.920729410347062;

/// A smooth function of the coordinates.
using Measure = std::function<double(std::span<const double> x)>;

struct Profile {
  struct End {
    double value = 0;
    /// Whether the density never fell to the cutoff. The value is then the quantity's bound, or
    /// infinite.
    bool open = false;
  };
  End lower;
  End upper;
  /// The profile was evaluated at these ascending values. There are none if the quantity is
  /// constant.
  std::vector<double> values;
  /// Each drop is the fall in log density from the mode. It is negative where the profile found a
  /// higher point.
  std::vector<double> drops;
};

/// `mode.reached` must be true. An end is NaN where the profile could not be followed that far.
Profile profile(Target& target, const Mode& mode, const Measure& measure);

}  // namespace kermack::infer
