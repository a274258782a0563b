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

/// Returns the header and the draws alone, without CmdStan's comments.
std::string format_rows(const results::Chain& chain, std::span<const StanColumn> columns);
/// Returns the file of chain number `index`, counted from 0. Draws that NUTS did not make are
/// written as CmdStan's `fixed_param` writes its own.
std::string format_chain(const results::Draws& draws, std::size_t index,
                         std::span<const StanColumn> columns, std::uint64_t seed);

/// CmdStanPy 2 reads these two JSON files in place of the comments. `format_metric` returns empty
/// text if the chain has no metric.
std::string format_config(const results::Draws& draws, std::size_t index, std::uint64_t seed);
std::string format_metric(const results::Chain& chain);

/// Reads back the text of `format_chain` or `format_rows`. `headers` names the column of each
/// variable. Throws `Damage`.
results::Chain parse_chain(std::string_view text, std::span<const std::string> headers);

}  // namespace kermack::run
