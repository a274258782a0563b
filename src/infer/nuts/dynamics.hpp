// Hamiltonian dynamics in a map's coordinates, with steps that are split where the target is
// stiff: the deterministic form of WALNUTS (Bou-Rabee, Carpenter, Kleppe and Liu 2025).
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "infer/adapt/map.hpp"
#include "infer/target.hpp"
#include "support/transfer.hpp"

namespace kermack::infer {

/// A point of phase space. Assigning one to another of the same dimension allocates nothing.
class Phase {
 public:
  explicit Phase(std::size_t dimension) : size_(dimension), values_(5 * dimension) {}

  std::span<double> z() { return part(0); }
  std::span<double> momentum() { return part(1); }
  std::span<double> by_z() { return part(2); }
  std::span<double> x() { return part(3); }
  std::span<double> by_x() { return part(4); }
  void transfer(Transfer& io) { io(std::span(values_))(log_density)(potential)(energy); }

  double log_density = 0;  ///< the target's own
  double potential = 0;    ///< minus the log density of z
  double energy = 0;

 private:
  std::span<double> part(std::size_t index) { return {values_.data() + index * size_, size_}; }

  std::size_t size_;
  std::vector<double> values_;
};

/// An energy error beyond this is a divergence, as in Stan.
constexpr double divergent_error = 1000;

struct Step {
  enum class Outcome : std::uint8_t {
    taken,
    irreversible,  ///< the way back would be split otherwise, so the orbit must end here
    divergent,
  };
  Outcome outcome;
  bool split;
  double unsplit_energy;  ///< after one whole leapfrog step; infinite if that was rejected
};

class Dynamics {
 public:
  /// Keeps a reference to the target. A map must be set before any step.
  explicit Dynamics(Target& target);

  /// Changes coordinates, and brings `phase` along from its x, log density and gradient.
  void set_map(SharedMap map, Phase& phase);
  [[nodiscard]] const SharedMap& map() const { return map_; }

  /// One leapfrog step. The energy is infinite afterwards if the point is rejected.
  void leapfrog(Phase& phase, double step_size);

  /// Moves on by `step_size` in time, which may be negative, in the fewest of 1, 2, 4, ...
  /// leapfrog steps that keep the energy steady. `phase` is where it broke off after a divergence.
  Step advance(Phase& phase, double step_size);

  [[nodiscard]] std::size_t leapfrogs() const { return leapfrogs_; }

 private:
  enum class Attempt : std::uint8_t { steady, unsteady, hopeless };
  Attempt attempt(Phase& phase, double step_size, unsigned halvings);

  Target& target_;
  SharedMap map_;
  std::vector<double> scratch_;
  Phase spare_;
  std::vector<double> last_x_;
  std::size_t leapfrogs_ = 0;
};

}  // namespace kermack::infer
