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
  /// Pairs hold settings such as the names and values of `--set`.
  using Pairs = std::map<std::string, std::string>;
  using Value = std::variant<bool, std::int64_t, double, std::string, Pairs>;
  using Entries = std::vector<std::pair<std::string, Value>>;

  void set(const std::string& name, Value value);
  [[nodiscard]] const Entries& entries() const { return entries_; }

  /// These return nullopt if the name is absent. A value of another type is an InputError, since it
  /// means that the run is damaged.
  [[nodiscard]] std::optional<bool> flag(std::string_view name) const;
  [[nodiscard]] std::optional<std::int64_t> integer(std::string_view name) const;
  /// This also accepts an integer, and the texts `Inf`, `-Inf` and `NaN`, which stand for those
  /// numbers in JSON.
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
  /// The advice says what to try next.
  std::string advice;

  bool operator==(const Finding&) const = default;
};

/// The version of this program, such as `0.1.0`.
std::string program_version();

struct Record {
  /// This is the version of the program that made the run.
  std::string version = program_version();
  /// The command is a name such as `fit`, `prior` or `optimize`.
  std::string command;
  /// The settings hold all that is needed to load and solve the model again.
  Settings settings;
  std::uint64_t seed = 0;
  Verdict verdict = Verdict::ok;
  std::vector<Finding> findings;
  /// The notes say what the program chose by itself.
  std::vector<std::string> notes;
  std::uint64_t divergences = 0;
  /// The count of gradients includes warm-up.
  std::uint64_t gradients = 0;
  std::uint64_t failed_solves = 0;
  double seconds = 0;

  bool operator==(const Record&) const = default;
};

}  // namespace kermack::results
