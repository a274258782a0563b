// A distribution of one number, in the forms that a program can call it.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "frontend/stan/library/library.hpp"
#include "math/family.hpp"

namespace kermack::stan {

/// The functions hold only for a variate and arguments that `require_valid` accepts.
struct Law {
  using Arguments = std::span<const Real>;
  enum class Form : std::uint8_t { density, tail, draw };

  std::size_t arity;
  bool discrete;
  /// The normalised log density, which is -infinity outside the support.
  std::function<Real(Real, Arguments)> density;
  /// The log probability of at most the number, or of more if `upper`. May be empty.
  std::function<Real(Real, Arguments, bool upper)> tail;
  std::function<Real(Arguments, Random&)> draw;
  /// Where it is that family, with the same arguments.
  std::optional<math::Family> family;
  std::string name;
};

const std::map<std::string, Law>& laws();

/// Makes the checks that Stan makes in this form of the distribution. Unless it is a draw, the
/// call's first argument is the variate.
void require_valid(const Law& law, Law::Form form, const Call& call);

/// The part of one element's log density that Stan leaves out of a call with `Call::data`.
/// `values` are the variate and the arguments.
Real dropped_constant(const Law& law, Law::Arguments values, const Call& call);

}  // namespace kermack::stan
