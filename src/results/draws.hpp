// Draws as a run keeps them.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace kermack::results {

/// What the sampler reports with one draw: CmdStan's seven columns, in their order.
struct Transition {
  double log_density = 0;
  double accept_stat = 0;
  double step_size = 0;
  int tree_depth = 0;
  int leapfrog_steps = 0;
  bool divergent = false;
  double energy = 0;

  bool operator==(const Transition&) const = default;
};

struct Chain {
  /// Draw after draw: variable `v` of draw `d` is `values[d * names.size() + v]`.
  std::vector<double> values;
  /// One for each draw, or none if no sampler made the draws, as in a prior run.
  std::vector<Transition> transitions;

  /// As warm-up left them. The inverse metric is its diagonal or, if dense, all of it row by row.
  double step_size = 0;
  bool dense_metric = false;
  std::vector<double> inverse_metric;

  double warmup_seconds = 0;  ///< both are kept to the microsecond
  double sampling_seconds = 0;

  /// Empty for NUTS. Another method's transitions have only a log density and an acceptance.
  std::string method;

  bool operator==(const Chain&) const = default;
};

struct Draws {
  /// Distinct, and as users see them: `beta`, `reported[80+]`, `mixing[child,adult]`.
  std::vector<std::string> names;
  std::vector<Chain> chains;

  /// The sampler's settings, for other programs that read the chain files.
  std::size_t warmup_iterations = 0;
  int max_depth = 10;
  double target_accept = 0.8;

  bool operator==(const Draws&) const = default;
};

}  // namespace kermack::results
