#include "infer/metropolis/random_walk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "infer/metropolis/simplex_search.hpp"
#include "infer/start.hpp"
#include "infer/vectors.hpp"

namespace kermack::infer {
namespace {

/// A step along one axis that costs about half a unit of log density.
double probed_width(Target& target, std::vector<double> x, double log_density, std::size_t axis) {
  constexpr int most_tries = 30;
  const double centre = x[axis];
  double width = 0.1 * std::max(1.0, std::abs(centre));
  for (int tries = 0; tries < most_tries; ++tries) {
    double change = 0;
    for (const double sign : {1.0, -1.0}) {
      x[axis] = centre + sign * width;
      const double value = checked_log_density(target, x);
      // A rejected point on one side says little about the width.
      change += std::isfinite(value) ? std::abs(log_density - value) / 2 : 1;
    }
    if (change > 0.15 && change < 2) break;
    width *= change >= 2 ? 1 / 3.0 : 3;
  }
  return width;
}

}  // namespace

RandomWalk::RandomWalk(std::shared_ptr<Target> target, std::size_t index, const Team& team)
    : ChainRunner(std::move(target), index, team),
      // At best, an independent draw takes about three proposals a dimension.
      thin_(settings_.thin.value_or(std::min<std::size_t>(3 * dimension() + 2, 100))),
      random_(Random(settings_.seed).stream("chain", index)),
      x_(dimension()),
      mean_(dimension()),
      root_(dimension() * dimension()),
      log_scale_(std::log(2.38 / std::sqrt(static_cast<double>(dimension())))),
      scratch_(dimension()) {
  // The best rates for a normal target are 0.44 in one dimension and 0.234 in many.
  record_.target_accept = settings_.target_accept.value_or(0.234 + 0.206 / dimension());
}

void RandomWalk::transfer_state(Transfer& io) {
  io(random_)(std::span(x_))(log_density_)(std::span(mean_))(std::span(root_));
  io(log_scale_)(adapted_);
}

void RandomWalk::search(const PriorDraw& prior_draw) {
  Random random = Random(settings_.seed).stream("start", index_);
  log_density_ = -HUGE_VAL;
  const auto improve = [&](const std::vector<double>& draw) {
    const std::size_t budget = std::min<std::size_t>(40 + 60 * dimension(), 2000);
    Vertex end = simplex_search(target_, draw, budget);
    const bool usable = std::isfinite(end.log_density);
    if (end.log_density > log_density_) {
      log_density_ = end.log_density;
      x_ = std::move(end.x);
    }
    return usable;
  };
  try_prior_draws(prior_draw, index_, dimension(), start_candidates, random, improve);
}

void RandomWalk::start(const PriorDraw& prior_draw) {
  const auto work = [&] {
    if (settings_.starts.empty()) {
      search(prior_draw);
    } else {
      x_ = settings_.starts[index_ % settings_.starts.size()];
      log_density_ = checked_log_density(target_, x_);
      if (!std::isfinite(log_density_)) throw NoStartError(index_, 1, x_);
    }
    mean_ = x_;
    for (std::size_t i = 0; i < dimension(); ++i) {
      root_[i * dimension() + i] = probed_width(target_, x_, log_density_, i);
    }
  };
  prepare("start", work, [&](Transfer& io) { transfer_state(io); });
  record_.start = x_;
  if (settings_.starts.empty()) record_.notes.push_back(searched_start_note());
}

void RandomWalk::warm() {
  warm_up(settings_.warmup.value_or(usual_warmup), "warm-up",
          [&](std::vector<double>& points) { return proposals(points, true); });
  if (settings_.thin) return;
  record_.notes.push_back(fmt::format("An iteration is {} proposals of the random walk.", thin_));
}

Iteration RandomWalk::proposals(std::vector<double>& points, bool adapting) {
  double accepted = 0;
  for (std::size_t k = 0; k < thin_; ++k) {
    const double acceptance = propose();
    accepted += acceptance;
    if (adapting) adapt(acceptance);
  }
  points.insert(points.end(), x_.begin(), x_.end());
  return {.lp = log_density_, .accept_stat = accepted / static_cast<double>(thin_)};
}

double RandomWalk::propose() {
  const std::size_t size = dimension();
  const double scale = std::exp(log_scale_);
  scratch_ = x_;
  for (std::size_t j = 0; j < size; ++j) {
    add_scaled(std::span(scratch_).subspan(j), scale * random_.normal(),
               std::span(root_).subspan(j * size + j, size - j));
  }
  const double value = checked_log_density(target_, scratch_);
  const double acceptance = std::min(1.0, std::exp(value - log_density_));
  if (random_.uniform() < acceptance) {
    x_.swap(scratch_);
    log_density_ = value;
  }
  return acceptance;
}

void RandomWalk::adapt(double acceptance) {
  const std::size_t size = dimension();
  const auto count = static_cast<double>(++adapted_);
  log_scale_ += (acceptance - record_.target_accept) / std::pow(count + 10, 0.6);
  // This is three times the weight in a plain running mean, so that the early transient is
  // forgotten.
  const double weight = 3 / (count + 30 * static_cast<double>(size + 1));
  const double fade = std::sqrt(1 - weight);
  for (std::size_t i = 0; i < size; ++i) {
    scratch_[i] = fade * std::sqrt(weight) * (x_[i] - mean_[i]);
    mean_[i] += weight * (x_[i] - mean_[i]);
  }
  // Givens rotations fold the new point's outer product into the root.
  for (std::size_t j = 0; j < size; ++j) {
    double* column = &root_[j * size];
    const double length = std::hypot(fade * column[j], scratch_[j]);
    const double cosine = fade * column[j] / length;
    const double sine = scratch_[j] / length;
    for (std::size_t i = j; i < size; ++i) {
      const double old = fade * column[i];
      column[i] = cosine * old + sine * scratch_[i];
      scratch_[i] = cosine * scratch_[i] - sine * old;
    }
  }
}

}  // namespace kermack::infer
