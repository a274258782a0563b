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
  std::vector<double> points;        ///< one after another
  std::vector<double> gradients;     ///< the target's there; 0 where it rejects the point
  std::vector<double> log_density;   ///< the target's; -infinity where it rejects the point
  std::vector<double> log_proposal;  ///< the mixture's, up to a constant
  /// How many, from the first on, are of the approximation itself. The rest are of wider and
  /// refitted copies, which keep the weights of a good approximation bounded.
  std::size_t own = 0;
  std::size_t failures = 0;  ///< at the proposals that were not widened
  Effort effort;
  std::vector<std::string> notes;
};

/// `count` independent proposals from the approximation that `settings.method` names. The factory
/// and the prior draws are called by thread, not by chain. Throws NoStartError, or InputError.
Proposals approximate(const TargetFactory& make_target, const PriorDraw& prior_draw,
                      const Settings& settings, std::size_t count,
                      const ProgressCallback& progress = {});

/// The weighted points' standard deviation over the target's, in the direction where that is least.
/// It rests on Stein's identity, that points and gradients have the covariance -I, which also fails
/// where the density jumps. NaN where the dimension is too high for the weights to tell.
double narrowest_spread(const Proposals& proposals, std::span<const double> weights);

}  // namespace kermack::infer
