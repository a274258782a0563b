// The run folder: claiming one, writing a run into it, and opening it again.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "results/draws.hpp"
#include "results/record.hpp"
#include "run/summary_file.hpp"

namespace kermack::run {

/// The version of the run format that this program writes. It opens this and every earlier version.
constexpr int format_version = 1;

/// The files that a run is made from, as paths that can be opened.
struct Inputs {
  std::string model;
  /// Each table's path is keyed by its name in the model, as with `--data`.
  std::map<std::string, std::string> tables;

  bool operator==(const Inputs&) const = default;
};

/// Further files, from a name such as `report.html` or `plots/fit.svg` to the bytes. A name that
/// leaves the folder, or that the run's own files use, is an InputError.
using Files = std::map<std::string, std::string>;

/// Turns a user's name into one that is safe as one part of a path in `Files`. Different names stay
/// different.
std::string file_name_for(const std::string& name);

/// What a run stores. Any part but the record may be empty, and is then not written.
struct Results {
  results::Record record;
  std::vector<results::SummaryRow> summary;
  results::Draws draws;
  /// Only the names, values and transitions of warm-up are stored. Its names may differ from those
  /// of `draws`.
  results::Draws warmup;
  Files files;
};

class Checkpoint;

/// The sole right to write a run into a folder. Take it after loading the model and before
/// sampling. An old run in the folder is untouched until `commit`. If the claim ends without a
/// commit, it leaves behind only what `begin` wrote.
class Claim {
 public:
  /// Makes the folder if need be, and copies the inputs. Throws InputError if the folder is not
  /// writable, if another process is writing there, or if it is not empty and `force` is not set.
  Claim(const std::string& folder, const Inputs& inputs, bool force);
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim();

  /// Makes the run resumable, by writing the plan, the inputs and a checkpoint. They stay until
  /// `commit`, which moves the checkpoint into the run. `identity` must encode all that the
  /// checkpoint's entries depend on, apart from the inputs. With `reuse`, the checkpoint inherits
  /// the entries of the folder's unfinished or finished run, if that had the same identity and
  /// inputs.
  Checkpoint& begin(const results::Record& plan, std::string_view identity, bool reuse);
  /// Ends the claim, and removes what `begin` wrote.
  void abandon();

  /// Replaces any old run with this one. The claim ends even if this throws. A file in the way that
  /// Kermack did not write, or that was edited since, is renamed, and the result has a warning to
  /// show for each such file.
  std::vector<std::string> commit(const Results& results, std::size_t threads = 1);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Deletes what Kermack wrote of any run in the folder, and the folder if that empties it.
void remove_run(const std::string& folder);

/// A finished run. Files are read on request and checked against their checksums; a damaged run,
/// or one from a newer format, is an InputError that says so.
class Run {
 public:
  static Run open(const std::string& folder);
  /// Opens the plan and the inputs of a run that was begun in the folder and has not been
  /// committed.
  static std::optional<Run> open_unfinished(const std::string& folder);

  [[nodiscard]] const results::Record& record() const;
  /// Returns a number that distinguishes this run from any other, and stays the same when files are
  /// added.
  [[nodiscard]] std::uint64_t identity() const;
  /// Returns the paths of the copies under `inputs/`.
  [[nodiscard]] Inputs inputs() const;
  [[nodiscard]] std::vector<results::SummaryRow> summary() const;
  [[nodiscard]] results::Draws draws() const;
  [[nodiscard]] results::Draws warmup() const;

  /// The name of every file that Kermack wrote, apart from run.json.
  [[nodiscard]] std::vector<std::string> files() const;
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] std::string read(const std::string& name) const;

  /// Adds or replaces further files. Like `Claim::commit`, it renames any user's file that is in
  /// the way, and returns a warning for each.
  std::vector<std::string> add(const Files& files);

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace kermack::run
