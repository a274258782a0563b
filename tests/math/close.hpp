// A relative comparison, and a derivative to compare with.
#pragma once

#include <gtest/gtest.h>

#include <cmath>

namespace kermack::math {

inline testing::AssertionResult close(double actual, long double expected, double relative,
                                      double absolute = 1e-300) {
  const auto rounded = static_cast<double>(expected);
  if (actual == rounded ||
      (std::isfinite(rounded) &&
       std::abs(actual - rounded) <= relative * std::abs(rounded) + absolute)) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << actual << " is not " << rounded;
}

/// A central difference of fourth order.
template <class Function>
long double derivative_at(const Function& f, long double x, long double h) {
  return (8 * (f(x + h) - f(x - h)) - (f(x + 2 * h) - f(x - 2 * h))) / (12 * h);
}

}  // namespace kermack::math
