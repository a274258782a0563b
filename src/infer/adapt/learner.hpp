// Choosing and fitting the map that a group of chains uses next. It is linear, with hinges added
// where they do better.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/adapt/hinges.hpp"
#include "infer/adapt/linear_map.hpp"
#include "support/random.hpp"

namespace kermack::infer {

/// The points and gradients that one chain has collected in warm-up.
struct History {
  Cloud draws;
  /// These points lie further out in the tails; see `Nuts::scout`.
  Cloud scouts;
};

class MapLearner {
 public:
  /// `first` must be a linear map of the given shape. Hinges are tried only if `may_bend`.
  MapLearner(Shape shape, bool may_bend, SharedMap first, Random random);

  /// Refits the map to each chain's warm-up so far. All histories must be equally long. The last
  /// `window` draws of each are new since the previous call, so they first serve as held-out data
  /// to judge the earlier fits.
  void refit(std::span<const History* const> histories, std::size_t window);

  [[nodiscard]] const SharedMap& map() const { return bent_ ? hinged_ : linear_; }
  /// Whether the last refit gained so little that further refits are not worth making.
  [[nodiscard]] bool settled() const { return settled_; }
  /// Whether `roughness` is high even under the best dense linear map.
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
  /// This counts the consecutive windows in which the hinges did not beat the linear map.
  std::size_t failures_ = 0;
  /// This is the target's `roughness` under the linear map.
  double roughness_ = 1;
  bool bent_ = false;
  bool settled_ = false;
};

}  // namespace kermack::infer
