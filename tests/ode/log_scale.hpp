// An integrator for tests that shares nothing with the solver: classical Runge-Kutta with step
// doubling. Callers run it on the logarithms of the states, so its absolute errors are relative.
#pragma once

#include <algorithm>
#include <cmath>
#include <valarray>

namespace kermack::ode {

using LogState = std::valarray<double>;

template <class Rates>
LogState classical_step(const Rates& rates, double time, double size, const LogState& state) {
  const LogState first = size * rates(time, state);
  const LogState second = size * rates(time + size / 2, state + 0.5 * first);
  const LogState third = size * rates(time + size / 2, state + 0.5 * second);
  const LogState fourth = size * rates(time + size, state + third);
  return state + (first + 2.0 * (second + third) + fourth) / 6.0;
}

/// `rates(time, state)` gives the derivatives. No step is longer than one unit of time, and each
/// has an error below 1e-9.
template <class Rates>
LogState integrate_tightly(const Rates& rates, LogState state, double time, double end) {
  double size = 1;
  while (time < end) {
    const double next = std::min(time + size, end);
    const double half = (next - time) / 2;
    const LogState coarse = classical_step(rates, time, 2 * half, state);
    const LogState fine =
        classical_step(rates, time + half, half, classical_step(rates, time, half, state));
    const double error = std::abs(LogState(fine - coarse)).sum() / 15;
    if (error < 1e-9) {
      state = fine + (fine - coarse) / 15.0;
      time = next;
    }
    size = error < 1e-11 ? std::min(2 * size, 1.0) : error < 1e-9 ? size : half;
  }
  return state;
}

}  // namespace kermack::ode
