// The two public functions that take the words of a command line.
#include "api/caller.hpp"
#include "cli/arguments.hpp"
#include "cli/capture.hpp"
#include "cli/invoke.hpp"

namespace kermack {
inline namespace v1 {
namespace {

/// Returns the program's name and then pointers into `words`, as `main` gets them.
std::vector<const char*> argument_vector(const std::vector<std::string>& words) {
  std::vector<const char*> pointers{"kermack"};
  for (const std::string& word : words) {
    if (word.find('\0') != std::string::npos) throw InputError("an argument holds a null byte");
    pointers.push_back(word.c_str());
  }
  return pointers;
}

CheckRequest check_request(const std::string& path, const std::vector<std::string>& flags) {
  std::vector<std::string> words{"check", path.starts_with('-') ? "./" + path : path};
  words.insert(words.end(), flags.begin(), flags.end());
  cli::Capture silence;
  return api::LibraryCaller({}).guard([&] {
    const std::vector<const char*> pointers = argument_vector(words);
    const std::optional<cli::Invocation> given =
        cli::parse_arguments(static_cast<int>(pointers.size()), pointers.data());
    if (!given) throw InputError("--help and --version say nothing about a model");
    return std::get<CheckRequest>(given->request);
  });
}

}  // namespace

Output run_command(const std::vector<std::string>& words, const OnProgress& on_progress) {
  api::LibraryCaller caller(on_progress);
  cli::Capture capture;
  capture.go_on = [&](const StageProgress& progress) { return caller.go_on(progress); };
  return caller.guard([&] {
    const std::vector<const char*> pointers = argument_vector(words);
    const cli::Ending ending = cli::invoke(static_cast<int>(pointers.size()), pointers.data());
    return Output{std::move(capture.out), std::move(capture.error),
                  std::string(results::name(ending.verdict))};
  });
}

Density::Density(const std::string& model, const std::vector<std::string>& flags)
    : Density(check_request(model, flags)) {}

}  // namespace v1
}  // namespace kermack
