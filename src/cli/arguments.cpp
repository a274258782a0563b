#include "cli/arguments.hpp"

#include <array>
#include <utility>

#include "cli/command_line.hpp"
#include "cli/terminal.hpp"
#include "engine/model.hpp"
#include "results/json.hpp"

namespace kermack::cli {
namespace {

using execution::Flag;

constexpr CommandHelp flags_help{"flags", "Print every command's flags as JSON", "> flags.json"};

template <std::size_t... index>
std::array<Request, sizeof...(index)> default_requests(std::index_sequence<index...> /*all*/) {
  return {Request(std::in_place_index<index>)...};
}

CommandHelp help_of(const Request& request) {
  return std::visit([](const auto& held) { return held.help; }, request);
}

/// The request's flags, with the program's own two at the head of the common options.
std::vector<Flag> command_flags(Request& request, Invocation& into) {
  const execution::Flags declared =
      std::visit([](auto& held) { return execution::Flags::of(held); }, request);
  std::vector<Flag> flags;
  for (const Flag& flag : declared.all()) {
    if (flag.name == "--force") {
      flags.push_back({"--json", "", "Print the results as JSON", flag.heading, &into.json});
      flags.push_back({"--strict", "", "Exit with status 3 unless the verdict is ok", flag.heading,
                       &into.strict});
    }
    flags.push_back(flag);
  }
  return flags;
}

/// A Stan program has one data file, which `--data` takes without a name. Flags are taken in the
/// order in which they are declared, so the model's path is known by then.
void take_value(const Request& request, const Flag& flag, const std::string& text) {
  const auto named = [&](const auto& held) {
    if constexpr (requires { held.model; }) {
      return engine::named_data(held.model.path, text);
    } else {
      return text;
    }
  };
  flag.take(flag.name == "--data" ? std::visit(named, request) : text);
}

/// The keyword arguments of Python and R are generated from this.
results::Json command_json(const CommandHelp& help, const std::vector<Flag>& flags) {
  results::Json list = results::Json::list();
  for (const Flag& flag : flags) {
    results::Json entry = results::Json::object();
    entry.set("name", flag.name).set("placeholder", flag.placeholder).set("help", flag.help);
    list.add(entry.set("required", flag.is_required).set("repeats", flag.repeats()));
  }
  return results::Json::object().set("purpose", help.purpose).set("flags", list);
}

}  // namespace

std::optional<Invocation> parse_arguments(int count, const char* const* words) {
  CommandLine line("Bayesian inference for compartmental models",
                   "Example:\n  kermack fit school.epi --out runs/school\n\n"
                   "`kermack COMMAND --help` lists a command's flags, with defaults in brackets.\n"
                   "Exit status: 0 done, 1 failure, 2 bad input or usage, 3 see --strict.",
                   "kermack " + results::program_version());
  Invocation given;
  auto requests = default_requests(std::make_index_sequence<std::variant_size_v<Request>>());
  // `export` and `flags` serve programs and not people, so the help does not list them.
  for (Request& request : requests) {
    line.add(help_of(request), !std::holds_alternative<ExportRequest>(request),
             command_flags(request, given), [&request](const Flag& flag, const std::string& text) {
               take_value(request, flag, text);
             });
  }
  line.add(flags_help, false, {}, {});
  const std::optional<std::string> command = line.parse(count, words);
  if (!command) return std::nullopt;
  for (const Request& request : requests) {
    if (*command != help_of(request).name) continue;
    given.request = request;
    return given;
  }
  results::Json all = results::Json::object();
  for (Request& request : requests) {
    all.set(help_of(request).name, command_json(help_of(request), command_flags(request, given)));
  }
  print_out(all.dump());
  return std::nullopt;
}

}  // namespace kermack::cli
