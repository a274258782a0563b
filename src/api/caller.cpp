#include "api/caller.hpp"

#include "api/progress_text.hpp"

namespace kermack::api {
namespace {

/// Unwinds the work once the caller has asked to stop it.
struct Halted : std::exception {};

}  // namespace

std::shared_ptr<const Execution> LibraryCaller::watch(std::optional<std::size_t> threads) {
  const auto report = [this](const StageProgress& progress) {
    if (!go_on(progress)) throw Halted();
  };
  return std::make_shared<Execution>(Execution{threads.value_or(available_threads()), report});
}

bool LibraryCaller::go_on(const StageProgress& progress) {
  if (stop_ || !on_progress_) return !stop_;
  try {
    if (on_progress_({progress_text(progress), progress.done, progress.planned})) return true;
    stop_ = std::make_exception_ptr(Stopped());
  } catch (...) {
    stop_ = std::current_exception();
  }
  return false;
}

}  // namespace kermack::api
