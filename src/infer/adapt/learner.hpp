// Which map the chains of a group run with next: linear, or with hinges where those pay.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/adapt/hinges.hpp"
#include "infer/adapt/linear_map.hpp"
#include "support/random.hpp"

namespace kermack::infer {

/// What one chain has seen in warm-up.
struct History {
  Cloud draws;
  Cloud scouts;  ///< points further out
};

class MapLearner {
 public:
  /// `first` is a linear map of this shape.
  MapLearner(Shape shape, bool may_bend, SharedMap first, Random random);

  /// Takes each chain's warm-up so far, all equally long. The last `window` draws of each are new
  /// since the last call: they judge the earlier fits before they join the next.
  void refit(std::span<const History* const> histories, std::size_t window);

  [[nodiscard]] const SharedMap& map() const { return bent_ ? hinged_ : linear_; }
  /// Whether the last refit left little to gain by going on.
  [[nodiscard]] bool settled() const { return settled_; }
  /// Whether the best linear map leaves the target rough.
  [[nodiscard]] bool far_from_normal() const;
  [[nodiscard]] bool wants_scouts() const { return hinged_ && far_from_normal(); }

 private:
  void refit_hinges(std::span<const History* const> histories);

  Shape shape_;
  bool may_bend_;
  Random random_;
  SharedMap linear_;
  SharedMap hinged_;
  std::vector<Hinge> hinges_;
  std::size_t failures_ = 0;  ///< windows in a row in which the hinges did not pay
  double roughness_ = 1;      ///< under the linear map
  bool bent_ = false;
  bool settled_ = false;
};

}  // namespace kermack::infer
