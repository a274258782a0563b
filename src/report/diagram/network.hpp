// A model's compartments and flows with their strata collapsed, and the equations that follow.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "results/report_data.hpp"

namespace kermack::report {

/// All strata of one compartment.
struct Stock {
  std::string name;
  std::size_t strata = 0;
};

/// All strata of one flow.
struct Link {
  /// The name is empty if the user gave the flow none.
  std::string name;
  std::string formula;
  /// Both ends are indexes into `Network::stocks`.
  std::optional<std::size_t> from;
  std::optional<std::size_t> to;
  /// These give the compartment at each end, for each stratum of the flow.
  std::vector<std::size_t> sources;
  std::vector<std::size_t> targets;
  bool crosses_strata = false;
};

struct Network {
  std::vector<Stock> stocks;
  std::vector<Link> links;
};

Network collapse_strata(const results::Model& model);

/// Returns an equation such as `dI/dt = beta * S * I / N − gamma * I` for each stock that has a
/// flow. A term that is not the same for every stratum is marked as such.
std::vector<std::string> equations(const Network& network);

}  // namespace kermack::report
