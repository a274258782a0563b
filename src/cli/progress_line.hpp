// One line of progress on a terminal, and a clean stop on Ctrl-C.
#pragma once

#include <exception>
#include <optional>
#include <string>

#include "cli/capture.hpp"
#include "support/progress.hpp"

namespace kermack::cli {

/// Unwinds the work, so that a half-written run is taken away.
struct Interrupted : std::exception {
  explicit Interrupted(int number) : signal(number) {}
  int signal;
};

/// While it exists, the first SIGINT or SIGTERM ends the work at its next report of progress, and
/// a second one ends the program. It draws only if standard error is a terminal or
/// `KERMACK_PROGRESS` is `always`, and leaves nothing there. Under a `Capture` it only reports to
/// that.
class ProgressLine {
 public:
  explicit ProgressLine(std::optional<std::size_t> threads);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  [[nodiscard]] const Execution& execution() const { return execution_; }

 private:
  void show(const StageProgress& progress);

  Execution execution_;
  Capture* capture_;
  bool drawing_;
};

}  // namespace kermack::cli
