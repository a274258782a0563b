// The distribution that proposals come from: normals, each with wider copies as its tails.
#pragma once

#include <vector>

#include "infer/approximate/normal.hpp"

namespace kermack::infer {

struct Component {
  Normal normal;
  /// The shares of a mixture's components add up to 1.
  double share;
};

/// Half of each component's mass is its normal. The rest is in wider copies, stretched in all
/// directions at once or in one coordinate at a time. That bounds the importance weights of a good
/// approximation, and reveals the tails that a poor one misses.
class Mixture {
 public:
  explicit Mixture(std::vector<Component> components);

  [[nodiscard]] const std::vector<Component>& components() const { return components_; }

  /// Returns a column for each draw. The draws are stratified, so each component and each of its
  /// copies gets its exact share. The first half come from the normals themselves, in the order of
  /// the components.
  [[nodiscard]] Matrix draw(std::size_t count, Random& random) const;
  /// Returns the log density at each column, without the constant that all normals of this
  /// dimension share.
  [[nodiscard]] Vector log_density(const Matrix& x) const;

 private:
  std::vector<Component> components_;
  /// Each component has a matrix with a unit column for each coordinate, which is the direction in
  /// the standardised space that moves that coordinate most. In high dimensions it has no columns.
  std::vector<Matrix> axes_;
};

/// Returns the log of the sum of the exponentials of each column.
Vector log_column_sums(const Matrix& logs);

}  // namespace kermack::infer
