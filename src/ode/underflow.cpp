#include "ode/underflow.hpp"

#include <algorithm>
#include <cmath>

#include "ode/lower/feedback.hpp"
#include "ode/step/floors.hpp"

namespace kermack::ode {
namespace {

constexpr double lift = 0x1p50;
constexpr double lift_below = 1e-270;
constexpr double lower_above = 1e-252;
/// Only an inflow or an event takes a group this high between two checks. Its earlier scalings then
/// no longer matter, and are not undone.
constexpr double refilled_above = 1e-240;
constexpr double tiny_below = 1e-235;

bool is_sinking(const Workspace& work, std::size_t i) {
  const double state = work[state_space][i];
  return std::abs(state) < lift_below && std::abs(state) > deepest_floor &&
         (state > 0) != (work[derivative_space][i] > 0) && !is_plunging(work, i);
}

}  // namespace

Underflow::Underflow(Workspace& workspace)
    : work_(workspace),
      lifts_(workspace.sizes.states),
      tiny_(lifts_.size()),
      factors_(lifts_.size()) {}

void Underflow::begin() {
  steps_ = 0;
  has_returned_ = false;
  std::fill(lifts_.begin(), lifts_.end(), 0);
  std::fill(tiny_.begin(), tiny_.end(), false);
  groups_.clear();
}

/// The loops among the tiny states. Two of them may also be joined through a total such as the
/// population, but such an entry of the Jacobian is itself tiny.
void Underflow::find_groups() {
  const auto pattern = work_.system.pattern(work_.sliding > 0);
  std::vector<double> entries(pattern.size());
  double* const own = std::exchange(work_.arrays[matrix_space], entries.data());
  work_[clock_space][0] = work_.time;
  work_.run(Function::jacobian, Form::value);
  work_.arrays[matrix_space] = own;
  std::vector<std::vector<std::uint32_t>> edges(tiny_.size());
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const auto [column, row] = pattern[i];
    if (tiny_[column] && tiny_[row] && (entries[i] == 0 || std::abs(entries[i]) > 1e-100))
      edges[column].push_back(row);
  }
  const std::vector<std::uint32_t> component = strong_components(edges);
  const std::vector<bool>& can_return = work_.system.can_return();
  groups_.assign(tiny_.size(), {});
  for (std::uint32_t i = 0; i < tiny_.size(); ++i) {
    if (tiny_[i] && can_return[i]) groups_[component[i]].push_back(i);
  }
  std::erase_if(groups_, [](const auto& group) { return group.empty(); });
}

double Underflow::factor_for(const std::vector<std::uint32_t>& group) {
  // Following a decay takes ten times the steps of letting it go. One that may never end must not
  // use them all up, but where troughs are known to end, a failure is better than a lost epidemic.
  const bool affordable = has_returned_ || work_.steps < work_.system.settings().max_steps / 3;
  const double* states = work_[state_space];
  const std::uint32_t top =
      std::ranges::max(group, {}, [&](std::uint32_t i) { return std::abs(states[i]); });
  const double level = std::abs(states[top]);
  int lifts = level > refilled_above ? 0 : lifts_[top];
  double factor = 1;
  if (lifts > 0 && level > lower_above) {
    factor = 1 / lift;
    --lifts;
    has_returned_ = true;
  } else if (affordable && is_sinking(work_, top)) {
    factor = lift;
    ++lifts;
  }
  for (const std::uint32_t i : group) lifts_[i] = lifts;
  return factor;
}

std::span<const double> Underflow::check() {
  const std::span<const double> states(work_[state_space], lifts_.size());
  bool concerned = !groups_.empty();
  for (std::size_t i = 0; i < states.size() && !concerned; ++i) concerned = is_sinking(work_, i);
  if (!concerned) return {};
  bool regroup = false;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const bool tiny = std::abs(states[i]) < tiny_below;
    regroup = regroup || tiny != tiny_[i];
    tiny_[i] = tiny;
    if (!tiny) lifts_[i] = 0;
  }
  if (regroup) find_groups();
  std::fill(factors_.begin(), factors_.end(), 1.0);
  bool any = false;
  for (const std::vector<std::uint32_t>& group : groups_) {
    const double factor = factor_for(group);
    for (const std::uint32_t i : group) factors_[i] = factor;
    any = any || factor != 1;
  }
  return any ? factors_ : std::span<const double>();
}

}  // namespace kermack::ode
