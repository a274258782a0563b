// Simulation-based calibration: ranks, and a graphical test that they are uniform.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "support/random.hpp"

namespace kermack::diagnose {

/// Returns how many draws are below `truth`, with ties broken at random. For independent draws of a
/// correct posterior, that is uniform on 0, ..., draws.size(). It is empty if any value is NaN.
std::optional<std::size_t> rank(double truth, std::span<const double> draws, Random& random);

/// Simultaneous limits on the ECDF difference of `count` uniform ranks on 0, ..., `max_rank`. One
/// band serves every variable.
struct EcdfBand {
  std::size_t count;
  std::size_t max_rank;
  /// These are at most 101 fractional ranks from 0 to 1. `lower` and `upper` give the inclusive
  /// limits at each.
  std::vector<double> positions;
  std::vector<double> lower;
  std::vector<double> upper;
  /// This is the exact chance that uniform ranks leave the band anywhere. It is at most the level
  /// that was asked for.
  double level;
};

/// `level` is the test's false-alarm rate, such as 0.05; divide it among the variables tested.
/// `count` must be at least 1.
EcdfBand ecdf_band(std::size_t count, std::size_t max_rank, double level);

struct EcdfTest {
  /// For each position of the band, this is the share of ranks below it minus the expected share.
  std::vector<double> difference;
  bool passed;
};

EcdfTest test_ranks(std::span<const std::size_t> ranks, const EcdfBand& band);

}  // namespace kermack::diagnose
