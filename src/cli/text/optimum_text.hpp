// An optimum, for the terminal.
#pragma once

#include <string>

#include "results/report_data.hpp"

namespace kermack::cli {

/// The estimates, and any other optima.
std::string optimum_text(const results::Optimisation& found, std::size_t most_rows);

}  // namespace kermack::cli
