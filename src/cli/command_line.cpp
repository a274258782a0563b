#include "cli/command_line.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <sstream>

#include "cli/terminal.hpp"
#include "support/error.hpp"

namespace kermack::cli {
namespace {

[[noreturn]] void refuse_extras(const CLI::App& command, const std::string& help) {
  const std::string word = command.remaining().at(0);
  if (!word.starts_with('-')) throw InputError("unexpected argument `" + word + "`", help);
  std::vector<std::string> known;
  for (const CLI::Option* option : command.get_options()) known.push_back(option->get_name());
  const std::string flag = word.substr(0, word.find('='));
  const std::string guess = did_you_mean(flag, known);
  throw InputError("`" + command.get_name() + "` has no flag `" + flag + "`",
                   guess.empty() ? help : guess);
}

void add_flag(CLI::App& command, const execution::Flag& flag, const CommandLine::Take& take) {
  if (flag.is_switch()) {
    command
        .add_flag_callback(
            flag.name, [flag] { flag.take(""); }, flag.help)
        ->group(flag.heading);
    return;
  }
  const auto take_all = [flag, take](const CLI::results_t& values) {
    for (const std::string& value : values) take(flag, value);
    return true;
  };
  CLI::Option* option = command.add_option(flag.name, CLI::callback_t(take_all), flag.help);
  option->type_name(flag.placeholder)->group(flag.heading)->required(flag.is_required);
  if (flag.repeats() && !flag.is_positional()) option->take_all();
  if (flag.repeats() && flag.is_positional()) option->expected(1, -1)->allow_extra_args();
}

}  // namespace

CommandLine::CommandLine(const std::string& description, const std::string& footer,
                         const std::string& version)
    : app_(std::make_unique<CLI::App>(description, "kermack")) {
  app_->get_formatter()->label("SUBCOMMAND", "COMMAND");
  app_->get_formatter()->label("Positionals", "Arguments");
  app_->get_formatter()->column_width(28);
  app_->set_help_flag("-h,--help", "Print this help");
  app_->set_version_flag("--version", version, "Print the version");
  app_->require_subcommand(0, 1);
  app_->footer(footer);
}

CommandLine::~CommandLine() = default;

void CommandLine::add(const CommandHelp& help, bool listed,
                      const std::vector<execution::Flag>& flags, const Take& take) {
  const std::string name = help.name;
  (listed ? names_ : unlisted_).push_back(name);
  CLI::App* command = app_->add_subcommand(name, help.purpose);
  command->group(listed ? "Commands" : "")->allow_extras();
  command->footer("Example:\n  kermack " + name + " " + help.example);
  for (const execution::Flag& flag : flags) add_flag(*command, flag, take);
}

std::optional<std::string> CommandLine::parse(int count, const char* const* words) {
  const std::string first = count > 1 ? words[1] : "";
  const bool known = std::ranges::count(names_, first) + std::ranges::count(unlisted_, first) > 0;
  const std::string help = "see `kermack " + (known ? first + " " : "") + "--help`";
  if (!known && !first.empty() && !first.starts_with('-')) {
    const std::string guess = did_you_mean(first, names_);
    throw InputError("there is no command `" + first + "`", guess.empty() ? help : guess);
  }
  const auto refuse_any_extras = [&] {
    for (const CLI::App* command : app_->get_subcommands()) {
      if (command->remaining_size() > 0) refuse_extras(*command, help);
    }
  };
  try {
    app_->parse(count, words);
  } catch (const CLI::Success& answered) {
    std::ostringstream answer;
    app_->exit(answered, answer, answer);
    print_out(answer.str());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    refuse_any_extras();
    throw InputError(error.what(), help);
  }
  refuse_any_extras();
  if (!known) throw InputError("give a command, such as `kermack fit model.epi --out run`", help);
  return first;
}

}  // namespace kermack::cli
