// summary.csv: a row for each parameter and reported number.
#pragma once

#include <span>
#include <string>
#include <vector>
#include "results/summary.hpp"

namespace kermack::run {

std::string format_summary(std::span<const results::SummaryRow> rows);
/// Reads back what `format_summary` wrote. Throws `Damage` for any other text.
std::vector<results::SummaryRow> parse_summary(std::string text);

}  // namespace kermack::run
