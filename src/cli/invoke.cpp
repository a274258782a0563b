#include "cli/invoke.hpp"

#include <fmt/core.h>

#include <csignal>
#include <new>

#include "cli/arguments.hpp"
#include "cli/print.hpp"
#include "cli/progress_line.hpp"
#include "cli/terminal.hpp"

namespace kermack::cli {
namespace {

enum ExitStatus : int { exit_done = 0, exit_failed = 1, exit_bad_input = 2, exit_not_ok = 3 };

class Terminal : public api::Caller {
 public:
  void warn(const std::string& text) override { print_error(text); }
  std::shared_ptr<const Execution> watch(std::optional<std::size_t> threads) override {
    const auto line = std::make_shared<ProgressLine>(threads);
    return {line, &line->execution()};
  }
};

}  // namespace

Ending invoke(int count, const char* const* words) {
  const std::optional<Invocation> given = parse_arguments(count, words);
  if (!given) return {};
  Terminal terminal;
  const auto carry_out = [&](const auto& request) {
    const auto outcome = api::execute(request, terminal);
    if constexpr (std::is_same_v<decltype(outcome), const api::RunOutcome>) {
      return print(outcome, given->json);
    } else {
      return print(request, outcome, given->json);
    }
  };
  try {
    return {std::visit(carry_out, given->request), given->strict};
  } catch (const Interrupted&) {
    if (!terminal.resumable.empty()) {
      print_error(fmt::format("To go on: kermack resume {}\n", shell_word(terminal.resumable)));
    }
    throw;
  }
}

int run_program(int count, const char* const* words) {
  try {
    const Ending ending = invoke(count, words);
    return ending.strict && ending.verdict != results::Verdict::ok ? exit_not_ok : exit_done;
  } catch (const InputError& error) {
    const std::string text = error.what();
    print_error(text.ends_with('\n') ? text : text + "\n");
    return exit_bad_input;
  } catch (const Interrupted& interrupted) {
    print_error("interrupted\n");
    std::raise(interrupted.signal);
  } catch (const std::bad_alloc&) {
    print_error("error: there is not enough memory\n");
  } catch (const std::exception& error) {
    print_error(std::string("error: ") + error.what() + "\n");
  }
  return exit_failed;
}

}  // namespace kermack::cli
