#include "platform/process.hpp"

#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <thread>

namespace kermack::platform {
namespace {

std::atomic<int> noted_signal = 0;

}  // namespace

std::size_t processor_count() {
  // A scheduler's affinity mask is often narrower than the machine.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
  }
  return std::max(1U, std::thread::hardware_concurrency());
}

bool has_terminal() {
  return isatty(STDERR_FILENO) != 0;
}

std::optional<std::size_t> terminal_width() {
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return std::nullopt;
  return size.ws_col;
}

void catch_stop_signals(bool catching) {
  for (const int number : {SIGINT, SIGTERM}) {
    struct sigaction action {};
    if (sigaction(number, nullptr, &action) != 0 || action.sa_handler == SIG_IGN) continue;
    action.sa_handler = catching ? +[](int caught) { noted_signal = caught; } : SIG_DFL;
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    sigaction(number, &action, nullptr);
  }
}

int caught_signal() {
  return noted_signal;
}

}  // namespace kermack::platform
