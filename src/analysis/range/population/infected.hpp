// The infected states of a model, told from its equations and not from its names.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "analysis/range/population/transfers.hpp"

namespace kermack::analysis {

/// Where the rates are tried.
struct TrialPoint {
  std::span<const double> parameters;
  std::span<const double> initial;  ///< the value of each state at the start
  double end;
};

/// An infection is a transfer that rises with some state other than its source. The infected
/// states lie on the way from the end of an infection to a state that raises one, directly or
/// through the environment. In a model without such transfers, flows from outside take their place.
/// Returns these states for each outbreak that no other feeds.
std::vector<std::vector<std::uint32_t>> find_infected(const expr::Graph& graph,
                                                      const model::Definition& definition,
                                                      std::span<const StateTransfer> transfers,
                                                      const TrialPoint& point);

}  // namespace kermack::analysis
