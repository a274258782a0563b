#include "infer/adapt/learner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "infer/adapt/hinge_fit.hpp"

namespace kermack::infer {
namespace {

/// Below this roughness a linear map is as good as any, and above the next it is poor.
constexpr double smooth_enough = 1.1;
constexpr double very_rough = 1.6;
/// Hinges cost more to fit as dimensions grow, and gain less.
constexpr std::size_t largest_bent = 24;

/// Pools about `most` points in all, leaving out the first `1 / skipped` of each chain's. Chains
/// that sit in separate modes can share a linear map if each is `centred` on its own mean.
Cloud pooled(std::span<const History* const> histories, Cloud History::*which, std::size_t skipped,
             std::size_t most, bool centred) {
  Cloud result{histories[0]->draws.dimension};
  for (const History* history : histories) {
    const Cloud& all = history->*which;
    Cloud own = all.part(all.size() / skipped, all.size(),
                         std::max<std::size_t>(most / histories.size(), 8));
    if (centred) own.centre();
    result.add(own);
  }
  return result;
}

double mean_roughness(const Map& map, std::span<const History* const> histories,
                      std::size_t window) {
  double sum = 0;
  for (const History* history : histories) {
    const Cloud& draws = history->draws;
    sum += roughness(map, draws.part(draws.size() - window, draws.size(), 100));
  }
  return sum / histories.size();
}

std::vector<double> variances_of(const Cloud& centred) {
  std::vector<double> result(centred.dimension);
  for (std::size_t k = 0; k < centred.points.size(); ++k) {
    result[k % centred.dimension] += centred.points[k] * centred.points[k] / centred.size();
  }
  return result;
}

}  // namespace

MapLearner::MapLearner(Shape shape, bool may_bend, SharedMap first, Random random)
    : shape_(shape), may_bend_(may_bend), random_(random), linear_(std::move(first)) {}

bool MapLearner::far_from_normal() const {
  // Under any other shape, correlation alone can make a target rough.
  return shape_ == Shape::dense && roughness_ > very_rough;
}

void MapLearner::refit(std::span<const History* const> histories, std::size_t window) {
  constexpr std::size_t max_failures = 3;
  const std::size_t done = histories[0]->draws.size();
  const std::size_t dimension = histories[0]->draws.dimension;
  const auto on_window = [&](const SharedMap& map) {
    return mean_roughness(*map, histories, window);
  };
  const double before = on_window(map());
  const bool tried = hinged_ != nullptr;
  if (tried) failures_ = on_window(hinged_) < 0.97 * on_window(linear_) ? 0 : failures_ + 1;

  linear_ = fit_linear_map(shape_, pooled(histories, &History::draws, 3, 2000, true), linear_);
  roughness_ = mean_roughness(*linear_, histories, done - done / 3);
  const bool possible = may_bend_ && dimension <= largest_bent && failures_ < max_failures &&
                        done >= 20 && done * histories.size() >= 8 * dimension + 16;
  hinged_ = nullptr;
  if (possible && (tried || roughness_ > smooth_enough)) refit_hinges(histories);
  bent_ = hinged_ && failures_ == 0;

  // The rougher the target, the more of its tails the hinges have to have seen.
  const bool seen_enough = tried && done >= std::min(250.0, 100 * (roughness_ - 1));
  settled_ = before < 1.15 * on_window(map()) && (!bent_ || seen_enough);
}

void MapLearner::refit_hinges(std::span<const History* const> histories) {
  constexpr std::size_t most_hinges = 24;
  constexpr std::size_t most_points = 800;
  constexpr std::size_t iterations = 60;
  Cloud draws = pooled(histories, &History::draws, 8, most_points, false);
  Cloud all = pooled(histories, &History::scouts, 8, most_points, false);
  all.add(draws);
  const auto wanted =
      static_cast<std::size_t>(3 + 12 * std::log(std::fmin(std::fmax(roughness_, 1), 100)));
  const std::size_t count = std::min({wanted, most_hinges, 4 * all.dimension, all.size() / 8});
  hinges_ = fit_hinges(all, std::move(hinges_), count, iterations, random_);
  if (hinges_.empty()) return;
  Cloud straight = straightened(hinges_, draws);
  straight.centre();
  // The map is fitted twice, since a fit is shrunk a little towards the previous one, and that was
  // made without the hinges.
  const SharedMap inner =
      fit_linear_map(shape_, straight, fit_linear_map(shape_, straight, linear_));
  draws.centre();
  hinged_ = hinged_map(hinges_, inner, variances_of(draws));
}

}  // namespace kermack::infer
