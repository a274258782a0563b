// From the command line to an exit status.
#include <csignal>
#include <map>
#include <new>

#include "cli/commands.hpp"
#include "cli/export_command.hpp"
#include "cli/invoke.hpp"
#include "cli/progress_line.hpp"
#include "cli/terminal.hpp"

namespace kermack::cli {
namespace {

enum ExitStatus : int { exit_done = 0, exit_failed = 1, exit_bad_input = 2, exit_not_ok = 3 };

results::Verdict dispatch(const Arguments& arguments) {
  const std::map<std::string, results::Verdict (*)(const Arguments&)> commands{
      {"check", check_command},       {"simulate", simulate_command},
      {"gradient", gradient_command}, {"prior", new_run_command},
      {"fit", new_run_command},       {"recover", new_run_command},
      {"calibrate", new_run_command}, {"predict", predict_command},
      {"compare", compare_command},   {"summary", summary_command},
      {"report", report_command},     {"import", import_command},
      {"optimize", new_run_command},  {"resume", resume_command},
      {"init", init_command}};
  return commands.at(arguments.command)(arguments);
}

}  // namespace

Ending invoke(int count, const char* const* words) {
  if (count > 1 && std::string_view(words[1]) == "export") {
    export_command(count, words);
    return {};
  }
  const std::optional<Arguments> arguments = parse_arguments(count, words);
  if (!arguments) return {};
  return {dispatch(*arguments), arguments->strict};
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
