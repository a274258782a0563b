// What run.json says about a run: how it was made, and how far it can be trusted.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace kermack::results {

/// Named values in the order in which they were first set.
class Settings {
 public:
  using Pairs = std::map<std::string, std::string>;  ///< such as the values of `--set`
  using Value = std::variant<bool, std::int64_t, double, std::string, Pairs>;
  using Entries = std::vector<std::pair<std::string, Value>>;

  void set(const std::string& name, Value value);
  [[nodiscard]] const Entries& entries() const { return entries_; }

  /// Nullopt if the name is absent. A value of another type is an InputError: the run is damaged.
  [[nodiscard]] std::optional<bool> flag(std::string_view name) const;
  [[nodiscard]] std::optional<std::int64_t> integer(std::string_view name) const;
  /// Also takes an integer, and the texts `Inf`, `-Inf` and `NaN`, which is how JSON holds those.
  [[nodiscard]] std::optional<double> number(std::string_view name) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
  [[nodiscard]] std::optional<Pairs> pairs(std::string_view name) const;

  bool operator==(const Settings&) const = default;

 private:
  Entries entries_;
};

/// Both are in rising order of concern.
enum class Verdict { ok, warning, unreliable };
enum class Severity { note, warning, unreliable };

std::string_view name(Verdict verdict);
std::string_view name(Severity severity);

struct Finding {
  std::string code;
  Severity severity = Severity::warning;
  std::string message;
  std::string evidence;
  std::string advice;  ///< the next thing to try

  bool operator==(const Finding&) const = default;
};

/// The version of this program, such as `0.1.0`.
std::string program_version();

struct Record {
  std::string version = program_version();  ///< of the program that made the run
  std::string command;                      ///< such as `fit`, `prior` or `optimize`
  Settings settings;                        ///< all that loading and solving the model again needs
  std::uint64_t seed = 0;
  Verdict verdict = Verdict::ok;
  std::vector<Finding> findings;
  std::vector<std::string> notes;  ///< what the program chose by itself
  std::uint64_t divergences = 0;
  std::uint64_t gradients = 0;  ///< warm-up included
  std::uint64_t failed_solves = 0;
  double seconds = 0;

  bool operator==(const Record&) const = default;
};

}  // namespace kermack::results
