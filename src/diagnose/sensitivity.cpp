// Kallioinen, Paananen, Bürkner and Vehtari (2023).
#include "diagnose/sensitivity.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "diagnose/psis.hpp"
#include "diagnose/sample.hpp"

namespace kermack::diagnose {
namespace {

constexpr double stronger_power = 1.01;

/// p log(p / m) + q log(q / m), where m is their mean.
double jensen_shannon_term(double p, double q) {
  const double m = 0.5 * (p + q);
  const double d = (p - q) / (p + q);
  const double square = d * d;
  // The usual case: the series is quicker than the logs, and does not cancel.
  if (square < 1e-3) return m * square * (1 + square * (1.0 / 6 + square * (1.0 / 15)));
  return p * std::log(p / m) + (q > 0 ? q * std::log(q / m) : 0);
}

/// Returns the distance between the plain and the weighted distribution function, accumulated from
/// `first`.
template <class Iterator>
double cumulative_distance(Iterator first, Iterator end, std::span<const double> weights) {
  const double plain_weight = 1 / static_cast<double>(weights.size());
  double p = 0;
  double q = 0;
  double divergence = 0;
  double bound = 0;
  for (Iterator at = first; at + 1 != end; ++at) {
    p += plain_weight;
    q += weights[at->place];
    const double width = std::abs((at + 1)->value - at->value);
    divergence += width * jensen_shannon_term(p, q);
    bound += width * (p + q);
  }
  return std::sqrt(divergence / (bound * std::numbers::ln2));
}

}  // namespace

PowerScaling::PowerScaling(std::span<const double> log_prior,
                           std::span<const double> log_likelihood) {
  if (log_prior.size() != log_likelihood.size()) {
    throw std::invalid_argument("PowerScaling: sizes differ");
  }
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    const std::span<const double> component = i < 2 ? log_prior : log_likelihood;
    const double power = i % 2 == 0 ? 1 / stronger_power : stronger_power;
    std::vector<double> ratios(component.begin(), component.end());
    for (double& x : ratios) x *= power - 1;
    const Psis smoothed = psis(ratios);
    reliable_ = reliable_ && smoothed.reliable;
    for (const double x : smoothed.log_weights) weights_[i].push_back(std::exp(x));
  }
}

Sensitivity PowerScaling::sensitivity(std::span<const double> draws) const {
  if (draws.size() != weights_[0].size()) throw std::invalid_argument("sensitivity: sizes differ");
  const std::vector<Placed> sorted = sort_with_places(draws);
  if (sorted.empty()) return {NAN, NAN};
  // The distance is taken from both ends, so that it does not depend on the variable's sign.
  const auto distance = [&](std::span<const double> weights) {
    return std::max(cumulative_distance(sorted.begin(), sorted.end(), weights),
                    cumulative_distance(sorted.rbegin(), sorted.rend(), weights));
  };
  const double step = 2 * std::log2(stronger_power);
  return {(distance(weights_[0]) + distance(weights_[1])) / step,
          (distance(weights_[2]) + distance(weights_[3])) / step};
}

}  // namespace kermack::diagnose
