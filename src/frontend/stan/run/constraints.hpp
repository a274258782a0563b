// Declared bounds and structures: checking values, and mapping them to and from free coordinates.
#pragma once

#include "frontend/stan/library/library.hpp"

namespace kermack::stan {

class Interpreter;

/// Each is one number, or one for each element.
struct Limits {
  Value lower;
  Value upper;
  Value offset;
  Value multiplier;
};

Limits limits_of(const Declaration& declaration, Interpreter& interpreter);

/// What Stan's transforms require of a parameter's limits: bounds in order, a finite offset and a
/// positive multiplier.
void require_transformable(const Declaration& declaration, const Limits& limits, const Value& value,
                           Host& host);

/// To Stan's tolerance of 1e-8, where that is an equality.
void require_declared(const Declaration& declaration, const Limits& limits, const Value& value,
                      Host& host);

/// The free coordinates of a value, by the transforms of Stan's reference manual.
Reals unconstrained(const Declaration& declaration, const Limits& limits, const Value& value);
/// The cells of a value like `shape`. Adds the terms of the log Jacobian to `jacobian`.
Reals constrained(const Declaration& declaration, const Limits& limits, const Value& shape,
                  std::span<const Real> free, Reals& jacobian);

}  // namespace kermack::stan
