// The No-U-Turn transition (Hoffman and Gelman 2014), with multinomial sampling and the
// generalised U-turn check (Betancourt 2017).
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/nuts/dynamics.hpp"
#include "infer/sample.hpp"

namespace kermack::infer {

/// The deepest tree that can be asked for.
constexpr std::size_t depth_limit = 30;

/// One chain's position, with the scratch space to move it without allocating.
class Nuts {
 public:
  /// It keeps a reference to the target. `gradient` and `log_density` must be those at `x`.
  Nuts(Target& target, std::span<const double> x, double log_density,
       std::span<const double> gradient, SharedMap map, Random random);

  void set_map(SharedMap map);
  [[nodiscard]] const SharedMap& map() const { return dynamics_.map(); }

  Iteration transition(double step_size, std::size_t max_depth);

  /// Moves the *scout*, a tempered copy of the chain that does not affect the chain's position, and
  /// adds its point to `found`. Scouts supply points in the tails: a map that is fitted to draws
  /// alone is poor there, and a chain that gets there sticks.
  void scout(double step_size, Cloud& found);

  /// Returns a step size at which one leapfrog step from here is accepted about half the time or
  /// more. It is found by doubling or halving `guess`.
  double rough_step_size(double guess);

  /// Saves or restores everything that carries over between transitions and scout moves, except the
  /// map.
  void transfer(Transfer& io);

  std::span<const double> x() { return draw_.x(); }
  std::span<const double> gradient() { return draw_.by_x(); }

 private:
  /// The first, last and summed momenta of part of a trajectory, in the order in which it was
  /// built.
  struct Stretch {
    std::vector<double> first;
    std::vector<double> last;
    std::vector<double> sum;
  };

  void refresh_momentum(Phase& phase);
  bool build(std::size_t depth, Phase& end, double step_size, Stretch& stretch);
  bool add_leaf(Phase& end, double step_size, Stretch& stretch);
  static bool join(Stretch& old, Stretch& added);

  Dynamics dynamics_;
  Random random_;
  Phase draw_;
  /// This is the point drawn from the subtree that is being built.
  Phase candidate_;
  Phase front_;
  Phase back_;
  Phase scout_;
  std::size_t scout_legs_ = 0;
  Stretch orbit_;
  /// This is scratch space for each tree depth.
  std::vector<Stretch> stretches_;

  // These describe the transition in progress.
  double first_energy_ = 0;
  double subtree_weight_ = 0;
  double accept_sum_ = 0;
  std::size_t steps_ = 0;
  bool divergent_ = false;
};

}  // namespace kermack::infer
