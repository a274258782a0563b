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

/// Offers finite prior draws to `use`, which says whether the target accepts them, until it has
/// accepted `wanted` or many have failed. Throws NoStartError if it accepts none.
void try_prior_draws(const PriorDraw& prior_draw, std::size_t chain, std::size_t dimension,
                     std::size_t wanted, Random& random,
                     const std::function<bool(const std::vector<double>&)>& use);

/// Climbs briefly from a few prior draws, and takes the point on those paths that has the most
/// probability around it. That is not the highest point: the neck of a funnel is high but holds
/// nothing. Throws NoStartError.
std::vector<double> find_start(Target& target, const PriorDraw& prior_draw, std::size_t chain,
                               Random& random);

/// A rough width of the target along each axis near `x`, from four gradients. Always positive.
std::vector<double> local_widths(Target& target, std::span<const double> x,
                                 std::span<const double> gradient, Random random);

/// The log density plus the logs of those widths: roughly the log of the mass around the point.
double local_log_mass(double log_density, std::span<const double> widths);

}  // namespace kermack::infer
