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
  std::string name;  ///< empty if the user gave it none
  std::string formula;
  std::optional<std::size_t> from;  ///< places in `Network::stocks`
  std::optional<std::size_t> to;
  /// The compartment at each end, for each stratum of the flow.
  std::vector<std::size_t> sources;
  std::vector<std::size_t> targets;
  bool crosses_strata = false;
};

struct Network {
  std::vector<Stock> stocks;
  std::vector<Link> links;
};

Network collapse_strata(const results::Model& model);

/// `dI/dt = beta * S * I / N − gamma * I`, for each stock that has a flow. Where a term is not the
/// same for every stratum, it says so.
std::vector<std::string> equations(const Network& network);

}  // namespace kermack::report
