#include "cli/progress_line.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "api/progress_text.hpp"
#include "platform/process.hpp"

namespace kermack::cli {
namespace {

bool progress_is_wanted() {
  const char* const wish = std::getenv("KERMACK_PROGRESS");
  return platform::has_terminal() || (wish != nullptr && std::string_view(wish) == "always");
}

}  // namespace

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
      api::progress_text(progress).substr(0, platform::terminal_width().value_or(80) - 1);
  std::fputs(("\r" + line + "\x1b[K").c_str(), stderr);
}

}  // namespace kermack::cli
