// Quick approximations of a target, as draws that importance weights can judge and correct.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "infer/sample.hpp"

namespace kermack::infer {

/// Importance weights count as even if none is more than this many times their mean.
constexpr double even_weight = 4;

struct Proposals {
  /// The proposed points are stored one after another.
  std::vector<double> points;
  /// These are the target's gradients at the points, or 0 where it rejects the point.
  std::vector<double> gradients;
  /// This is the target's log density at each point, or -infinity where it rejects the point.
  std::vector<double> log_density;
  /// This is the proposal mixture's log density at each point, up to a constant.
  std::vector<double> log_proposal;
  /// The first `own` points are drawn from the approximation itself. The rest come from wider and
  /// refitted copies, which keep the weights of a good approximation bounded.
  std::size_t own = 0;
  /// This counts the target's failures, among the proposals that were not widened.
  std::size_t failures = 0;
  Effort effort;
  std::vector<std::string> notes;
};

/// Returns `count` independent proposals from the approximation that `settings.method` names.
/// `make_target` and `prior_draw` are given a thread's number in place of a chain's. Throws
/// NoStartError or InputError.
Proposals approximate(const TargetFactory& make_target, const PriorDraw& prior_draw,
                      const Settings& settings, std::size_t count,
                      const ProgressCallback& progress = {});

/// Estimates the weighted points' standard deviation divided by the target's, in the direction
/// where that ratio is least. It uses Stein's identity, by which the covariance of points with
/// gradients is -I. That identity also fails where the density jumps. The result is NaN where the
/// dimension is too high for the weights to tell.
double narrowest_spread(const Proposals& proposals, std::span<const double> weights);

}  // namespace kermack::infer
