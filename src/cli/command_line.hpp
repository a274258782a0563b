// Parsing commands and their flags, with the parsing library kept out of sight.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "execution/flags.hpp"

namespace CLI {
class App;
}

namespace kermack::cli {

class CommandLine {
 public:
  /// This is called for each value of a flag, in the order in which the flags were declared. It may
  /// throw InputError.
  using Take = std::function<void(const execution::Flag&, const std::string&)>;

  CommandLine(const std::string& description, const std::string& footer,
              const std::string& version);
  ~CommandLine();

  /// A command that is not `listed` stays out of the program's help.
  void add(const CommandHelp& help, bool listed, const std::vector<execution::Flag>& flags,
           const Take& take);
  /// The command that was given; empty if it has answered `--help` or `--version`.
  std::optional<std::string> parse(int count, const char* const* words);

 private:
  std::unique_ptr<CLI::App> app_;
  std::vector<std::string> names_;
  std::vector<std::string> unlisted_;
};

}  // namespace kermack::cli
