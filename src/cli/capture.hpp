// A stand-in for the terminal, for commands that run inside another program.
#pragma once

#include <functional>
#include <string>

#include "support/progress.hpp"

namespace kermack::cli {

/// While it exists, it takes all that its thread prints, and the reports of each ProgressLine that
/// its thread makes. No signal is caught meanwhile.
class Capture {
 public:
  Capture();
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  /// The newest of this thread, or null.
  static Capture* current();

  std::string out;
  std::string error;
  /// False interrupts the work.
  std::function<bool(const StageProgress&)> go_on;

 private:
  Capture* outer_;
};

}  // namespace kermack::cli
