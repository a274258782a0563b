// What the operating system gives this process: processors, a terminal and signals.
#pragma once

#include <cstddef>
#include <optional>

namespace kermack::platform {

/// The processors that this process may use, which is at least 1.
std::size_t processor_count();

/// Whether standard error is a terminal, and how many columns it has if it says so.
bool has_terminal();
std::optional<std::size_t> terminal_width();

/// While `catching`, the first SIGINT or SIGTERM is noted in place of ending the process. A signal
/// that the caller has set to be ignored, as for a background job, stays ignored.
void catch_stop_signals(bool catching);
/// The number of the signal that was noted, or 0.
int caught_signal();

}  // namespace kermack::platform
