// The sizes past which a program or its data are refused, before they exhaust the stack or memory.
// docs/limits.md states the same figures.
#pragma once

#include "support/limits.hpp"

namespace kermack::stan {

inline constexpr std::size_t max_program_bytes = 16'000'000;  ///< with all that it includes
inline constexpr std::size_t max_tokens = 5'000'000;
inline constexpr std::size_t max_include_depth = 20;
inline constexpr std::size_t max_includes = work_limit(10'000);
inline constexpr std::size_t max_nesting = 400;  ///< of blocks and signs; a bracket counts twice
inline constexpr std::size_t max_height =
    2500;  ///< operations that each take the last one's result
inline constexpr std::size_t max_call_depth = 200;
inline constexpr std::size_t max_run_depth =
    4000;  ///< open statements and operations, over all calls
inline constexpr std::size_t max_data_nesting = 64;
inline constexpr std::size_t max_cells = work_limit(20'000'000);  ///< of one value
/// Run, with loops unrolled. Work on whole containers counts too.
inline constexpr std::size_t max_statements = work_limit(200'000'000);
inline constexpr std::size_t cells_as_one_statement = 64;
inline constexpr std::size_t max_while_rounds = work_limit(10'000'000);
inline constexpr std::size_t max_operations = work_limit(10'000'000);  ///< of one gradient

}  // namespace kermack::stan
