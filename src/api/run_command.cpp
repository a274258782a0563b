// Commands, run inside the caller's process.
#include <exception>

#include "api/argument_vector.hpp"
#include "cli/capture.hpp"
#include "cli/invoke.hpp"
#include "cli/progress_line.hpp"
#include "kermack/kermack.hpp"

namespace kermack {
inline namespace v1 {

std::string version() {
  return results::program_version();
}

Output run_command(const std::vector<std::string>& words, const OnProgress& on_progress) {
  // The caller's exception waits here, so that no command can take it for a failure of its own.
  std::exception_ptr stop;
  cli::Capture capture;
  capture.go_on = [&](const StageProgress& progress) {
    if (stop || !on_progress) return !stop;
    try {
      if (on_progress({cli::progress_text(progress), progress.done, progress.planned})) return true;
      stop = std::make_exception_ptr(Stopped());
    } catch (...) {
      stop = std::current_exception();
    }
    return false;
  };
  try {
    const std::vector<const char*> pointers = api::argument_vector(words);
    const cli::Ending ending = cli::invoke(static_cast<int>(pointers.size()), pointers.data());
    if (!stop) {
      return {std::move(capture.out), std::move(capture.error),
              std::string(results::name(ending.verdict))};
    }
  } catch (const InputError& error) {
    if (!stop) throw BadInput(error.what());
  } catch (...) {
    if (!stop) throw;
  }
  std::rethrow_exception(stop);
}

}  // namespace v1
}  // namespace kermack
