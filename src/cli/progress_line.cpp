#include "cli/progress_line.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "platform/process.hpp"

namespace kermack::cli {
namespace {

std::string time_left(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 5400) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

bool progress_is_wanted() {
  const char* const wish = std::getenv("KERMACK_PROGRESS");
  return platform::has_terminal() || (wish != nullptr && std::string_view(wish) == "always");
}

}  // namespace

std::string progress_text(const StageProgress& progress) {
  constexpr std::size_t bar = 20;
  std::string line(progress.stage);
  if (progress.planned > 0) {
    const std::size_t done = std::min(progress.done, progress.planned);
    line += fmt::format(" [{:<{}}] {:>3}%", std::string(bar * done / progress.planned, '#'), bar,
                        100 * done / progress.planned);
  }
  if (progress.seconds_left) line += fmt::format(", {} left", time_left(*progress.seconds_left));
  if (progress.divergences > 0) line += fmt::format(", {} divergent", progress.divergences);
  return line;
}

ProgressLine::ProgressLine(std::optional<std::size_t> threads)
    : execution_{threads.value_or(available_threads()),
                 [this](const StageProgress& progress) { show(progress); }},
      capture_(Capture::current()),
      drawing_(capture_ == nullptr && progress_is_wanted()) {
  if (capture_ == nullptr) platform::catch_stop_signals(true);
}

ProgressLine::~ProgressLine() {
  if (capture_ == nullptr) platform::catch_stop_signals(false);
  if (drawing_) std::fputs("\r\x1b[K", stderr);
}

void ProgressLine::show(const StageProgress& progress) {
  if (capture_ != nullptr && capture_->go_on && !capture_->go_on(progress)) {
    throw Interrupted(SIGINT);
  }
  if (const int signal = platform::caught_signal()) throw Interrupted(signal);
  if (!drawing_) return;
  const std::string line =
      progress_text(progress).substr(0, platform::terminal_width().value_or(80) - 1);
  std::fputs(("\r" + line + "\x1b[K").c_str(), stderr);
}

}  // namespace kermack::cli
