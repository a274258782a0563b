// One chain in CmdStan's CSV format, and the two JSON files that CmdStan writes beside it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "results/draws.hpp"
#include "run/stan_columns.hpp"

namespace kermack::run {

/// Throws std::invalid_argument unless the names are distinct and each chain holds whole draws.
void check_draws(const results::Draws& draws);

/// The header and the draws alone, without comments.
std::string format_rows(const results::Chain& chain, std::span<const StanColumn> columns);
/// `index` counts from 0. Draws that NUTS did not make are written as CmdStan's `fixed_param` does.
std::string format_chain(const results::Draws& draws, std::size_t index,
                         std::span<const StanColumn> columns, std::uint64_t seed);

/// CmdStanPy 2 reads these in place of the comments. The second is empty if there is no metric.
std::string format_config(const results::Draws& draws, std::size_t index, std::uint64_t seed);
std::string format_metric(const results::Chain& chain);

/// Reads either form back. `headers` has the column of each variable. Throws `Damage`.
results::Chain parse_chain(std::string_view text, std::span<const std::string> headers);

}  // namespace kermack::run
