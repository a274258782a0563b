// Whoever has asked for a command: the program's user, or a program that uses the library.
#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "kermack/kermack.hpp"
#include "support/error.hpp"
#include "support/progress.hpp"

namespace kermack::api {

class Caller {
 public:
  virtual ~Caller() = default;

  /// Takes whole lines for standard error, as soon as they are known.
  virtual void warn(const std::string& text) = 0;
  /// Returns the threads and the report of progress for some work. The caller may show progress
  /// until the pointer is dropped, so nothing else is to be printed before that.
  virtual std::shared_ptr<const Execution> watch(std::optional<std::size_t> threads) = 0;

  /// Once a command has begun a run that `resume` could finish, this is its folder.
  std::string resumable;
};

/// A caller of the public functions. It collects the warnings, and may stop the work.
class LibraryCaller : public Caller {
 public:
  explicit LibraryCaller(OnProgress on_progress) : on_progress_(std::move(on_progress)) {}

  void warn(const std::string& text) override { warnings += text; }
  std::shared_ptr<const Execution> watch(std::optional<std::size_t> threads) override;

  /// Passes progress on, and returns false if the work is to stop.
  bool go_on(const StageProgress& progress);
  /// Returns what `work` does, or throws what the public header promises.
  template <class Work>
  auto guard(const Work& work) {
    try {
      auto result = work();
      if (!stop_) return result;
    } catch (const InputError& error) {
      if (!stop_) throw BadInput(error.what());
    } catch (...) {
      if (!stop_) throw;
    }
    std::rethrow_exception(stop_);
  }

  std::string warnings;

 private:
  OnProgress on_progress_;
  /// The callback's exception waits here, so that no command can take it for a failure of its own.
  std::exception_ptr stop_;
};

}  // namespace kermack::api
