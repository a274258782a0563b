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

/// One chain's position, and the space to move it without allocating.
class Nuts {
 public:
  /// Keeps a reference to the target. `gradient` and `log_density` are those at `x`.
  Nuts(Target& target, std::span<const double> x, double log_density,
       std::span<const double> gradient, SharedMap map, Random random);

  void set_map(SharedMap map);
  [[nodiscard]] const SharedMap& map() const { return dynamics_.map(); }

  Iteration transition(double step_size, std::size_t max_depth);

  /// Moves a scout, which is hotter than the chain and has no effect on it, and adds its point to
  /// `found`. A map that is fitted to draws alone is poor in the tails, and a chain that gets there
  /// sticks.
  void scout(double step_size, Cloud& found);

  /// A step size at which one leapfrog step from here is accepted about half the time or more,
  /// found by doubling or halving `guess`.
  double rough_step_size(double guess);

  /// All that carries over from one transition or scout to the next, but for the map.
  void transfer(Transfer& io);

  std::span<const double> x() { return draw_.x(); }
  std::span<const double> gradient() { return draw_.by_x(); }

 private:
  /// The momenta of a stretch of the orbit, in the order in which it was built.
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
  Phase candidate_;  ///< drawn from the subtree being built
  Phase front_;
  Phase back_;
  Phase scout_;
  std::size_t scout_legs_ = 0;
  Stretch orbit_;
  std::vector<Stretch> stretches_;  ///< scratch space, by depth

  // Of the transition under way.
  double first_energy_ = 0;
  double subtree_weight_ = 0;
  double accept_sum_ = 0;
  std::size_t steps_ = 0;
  bool divergent_ = false;
};

}  // namespace kermack::infer
