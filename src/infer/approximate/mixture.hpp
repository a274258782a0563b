// The distribution that proposals come from: normals, each with wider copies as its tails.
#pragma once

#include <vector>

#include "infer/approximate/normal.hpp"

namespace kermack::infer {

struct Component {
  Normal normal;
  double share;  ///< of the mixture; the shares add up to 1
};

/// Half of each component is its normal. The rest is wider, in all directions at once or in one
/// coordinate at a time. That bounds the importance weights of a good approximation, and shows the
/// tails that a poor one misses.
class Mixture {
 public:
  explicit Mixture(std::vector<Component> components);

  [[nodiscard]] const std::vector<Component>& components() const { return components_; }

  /// A column for each draw. Each component and each of its copies has its exact share of them.
  /// The first half come from the normals themselves, in the order of the components.
  [[nodiscard]] Matrix draw(std::size_t count, Random& random) const;
  /// For each column. It leaves out the constant that all normals of this dimension share.
  [[nodiscard]] Vector log_density(const Matrix& x) const;

 private:
  std::vector<Component> components_;
  /// For each component, a unit column for each coordinate: the direction in the standardised space
  /// that moves that coordinate most. In a high dimension there are none.
  std::vector<Matrix> axes_;
};

/// For each column, the log of the sum of its exponentials.
Vector log_column_sums(const Matrix& logs);

}  // namespace kermack::infer
