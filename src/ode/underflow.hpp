// Following a trough that is deeper than a double can hold.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ode/workspace.hpp"

namespace kermack::ode {

/// States near underflow have no effect on the others, and their own equations are linear. So a
/// group of them that feed each other can be multiplied by a large number on the way down, and
/// divided by it on the way up, and will return at the right time. Meanwhile they read as numbers
/// between 1e-275 and 1e-245.
class Underflow {
 public:
  explicit Underflow(Workspace& workspace);

  void begin();
  /// Call this after each step. Returns a factor for each state, or an empty span if the states are
  /// to stay as they are.
  std::span<const double> rescaling() {
    constexpr std::size_t steps_between_checks = 8;
    constexpr std::size_t first_check = 64;
    return ++steps_ >= first_check && steps_ % steps_between_checks == 0
               ? check()
               : std::span<const double>();
  }

 private:
  std::span<const double> check();
  void find_groups();
  double factor_for(const std::vector<std::uint32_t>& group);

  Workspace& work_;
  std::size_t steps_ = 0;
  bool has_returned_ = false;
  /// This counts how often each state has been multiplied and not yet divided again.
  std::vector<int> lifts_;
  /// This marks the states that were tiny when the groups were last formed.
  std::vector<bool> tiny_;
  std::vector<std::vector<std::uint32_t>> groups_;
  std::vector<double> factors_;
};

}  // namespace kermack::ode
