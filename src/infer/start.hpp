// Where a chain starts.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "infer/sample.hpp"

namespace kermack::infer {

/// How many prior draws a chain chooses its start from.
constexpr std::size_t start_candidates = 4;

std::string searched_start_note();

/// Passes finite prior draws to `use`, which returns whether the target accepts them, until
/// `wanted` are accepted or many have failed. Throws NoStartError if none is accepted.
void try_prior_draws(const PriorDraw& prior_draw, std::size_t chain, std::size_t dimension,
                     std::size_t wanted, Random& random,
                     const std::function<bool(const std::vector<double>&)>& use);

/// Optimises briefly from a few prior draws, and returns the point on those paths that has the most
/// probability mass around it. That need not be the highest point: the neck of a funnel has a high
/// density but almost no mass. Throws NoStartError.
std::vector<double> find_start(Target& target, const PriorDraw& prior_draw, std::size_t chain,
                               Random& random);

/// Estimates the target's width along each axis near `x`, from four gradients. The widths are
/// always positive.
std::vector<double> local_widths(Target& target, std::span<const double> x,
                                 std::span<const double> gradient, Random random);

/// Returns the log density plus the logs of those widths, which is roughly the log of the mass
/// around the point.
double local_log_mass(double log_density, std::span<const double> widths);

}  // namespace kermack::infer
