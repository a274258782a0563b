// Where samplers and optimisers may start.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "support/random.hpp"

namespace kermack::model {

/// Plausible values of the parameters as declared. Immutable, and safe to use from several threads.
class StartPoints {
 public:
  virtual ~StartPoints() = default;

  [[nodiscard]] virtual std::vector<double> draw(Random& random) const = 0;
  /// Fills each gap in `given`, which is empty or has one entry a parameter, with a central value.
  [[nodiscard]] virtual std::vector<double> median(
      std::span<const std::optional<double>> given = {}) const = 0;
};

}  // namespace kermack::model
