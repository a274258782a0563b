#include "results/summary.hpp"

#include <cmath>

namespace kermack::results {
namespace {

bool is_constant_row(const SummaryRow& row) {
  return row.sd == 0 || differs_by_rounding(row.q2_5, row.q97_5);
}

}  // namespace

bool differs_by_rounding(double a, double b) {
  return std::abs(a - b) <= 1e-14 * std::abs(a) && std::isfinite(a);
}

std::optional<double> judged_ess(const SummaryRow& row, bool must_vary) {
  const double ess = std::fmin(row.ess_bulk, row.ess_tail);
  if (!must_vary && (std::isnan(ess) || is_constant_row(row))) return std::nullopt;
  return std::isnan(ess) ? 0 : ess;
}

}  // namespace kermack::results
