#include "ode/workspace.hpp"

#include <algorithm>
#include <cmath>

namespace kermack::ode {

Workspace::Workspace(const System& solved, bool derivatives)
    : system(solved),
      lowered(solved.lowered()),
      sizes(lowered.sizes),
      blocks(derivatives && sizes.inputs > 0 ? (sizes.inputs - 1) / solved.strategy().lanes + 1
                                             : 1) {
  const std::size_t room = derivatives ? system.strategy().lanes : 0;
  const auto reserve = [&](std::uint32_t space, std::size_t count) {
    storage_[space].resize(count);
    if (space < clock_space) storage_[changes(space)].resize(count * room);
  };
  reserve(input_space, sizes.inputs);
  reserve(held_space, sizes.held());
  // The table has one extra entry, whose tangent stays zero and serves for every constant.
  reserve(table_space, lowered.table.size() + 1);
  storage_[table_space].resize(lowered.table.size());
  storage_[table_space].insert(storage_[table_space].end(), lowered.table_constants.begin(),
                               lowered.table_constants.end());
  for (const Space space : {state_space, next_state_space}) reserve(space, sizes.states + 1);
  for (const Space space : {derivative_space, next_derivative_space, floor_space})
    reserve(space, sizes.derivatives());
  for (const Space space : {probe_space, probed_space}) reserve(space, sizes.states);
  reserve(dense_space, sizes.dense());
  reserve(clock_space, 2);
  reserve(control_space, sizes.controls());
  reserve(error_space, 2 + sizes.derivatives());
  reserve(guard_space, sizes.guard_values());
  for (std::uint32_t space = 0; space < space_count; ++space)
    arrays[space] = storage_[space].data();
}

void Workspace::begin(const double* inputs, std::size_t block) {
  if (inputs != arrays[input_space]) std::copy_n(inputs, sizes.inputs, arrays[input_space]);
  arrays[changes(dense_space)] = storage_[changes(dense_space)].data();
  if (const std::size_t width = lanes(); width > 0) {
    double* seeds = arrays[changes(input_space)];
    std::fill_n(seeds, sizes.inputs * width, 0.0);
    for (std::size_t i = block * width; i < std::min(sizes.inputs, (block + 1) * width); ++i) {
      seeds[i * width + i - block * width] = 1;
    }
    std::fill_n(arrays[changes(table_space)] + lowered.table.size() * width, width, 0.0);
  }
  sliding = steps = 0;
  failure = {};
  time = next_time = lowered.start;
  std::fill_n(arrays[control_space], sizes.controls(), 0.0);
  run(Function::prepare);
  load_phase(0);
  choose_floor();
}

/// The floor is taken from the initial values, so that it changes with their units. It lies so far
/// below the largest that a rare event beside a whole population is still resolved.
void Workspace::choose_floor() {
  const Settings& settings = system.settings();
  double largest = 0;
  double smallest = HUGE_VAL;
  for (const double value : std::span(arrays[state_space], sizes.states)) {
    largest = std::max(largest, std::abs(value));
    if (value != 0) smallest = std::min(smallest, std::abs(value));
  }
  floor = settings.atol ? *settings.atol / settings.rtol
                        : std::min(1e-12 * (largest > 0 ? largest : 1), 1e-3 * smallest);
  floor = std::max(std::min(floor, system.largest_atol() / settings.rtol), 1e-250);
}

void Workspace::load_phase(std::size_t number) {
  phase = number;
  const std::size_t width = lanes();
  for (std::size_t i = 0; i < sizes.stepwise; ++i) {
    const std::size_t from = lowered.schedule[number * sizes.stepwise + i];
    const std::size_t to = sizes.fixed + i;
    arrays[held_space][to] = arrays[table_space][from];
    if (width > 0) {
      std::copy_n(arrays[changes(table_space)] + std::min(from, lowered.table.size()) * width,
                  width, arrays[changes(held_space)] + to * width);
    }
  }
}

bool Workspace::fail(Fault fault, std::optional<std::size_t> derivative) {
  failure = {fault, time, std::nullopt};
  if (derivative && *derivative < sizes.states)
    failure.state = lowered.original_states[*derivative];
  return false;
}

bool Workspace::require_finite(std::uint32_t space, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    if (!std::isfinite(arrays[space][i])) return fail(Fault::not_finite, i);
  }
  return true;
}

}  // namespace kermack::ode
