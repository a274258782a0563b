// The summary of one variable's draws.
#pragma once

#include <optional>
#include <string>

namespace kermack::results {

/// A figure that does not exist is NaN.
struct SummaryRow {
  std::string variable;
  double mean = 0;
  double sd = 0;
  double mcse_mean = 0;
  double q2_5 = 0;
  double q25 = 0;
  double q50 = 0;
  double q75 = 0;
  double q97_5 = 0;
  double ess_bulk = 0;
  double ess_tail = 0;
  double rhat = 0;

  bool operator==(const SummaryRow&) const = default;
};

/// Whether two numbers agree in all but their last digits.
bool differs_by_rounding(double a, double b);

/// Returns the smaller of the bulk and the tail ESS. A reported number may well be constant, and
/// then gets nullopt. If a variable that `must_vary` has no ESS, its chains never moved, and it
/// gets 0.
std::optional<double> judged_ess(const SummaryRow& row, bool must_vary);

}  // namespace kermack::results
