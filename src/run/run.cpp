// Reopening a run: the `Run` of folder.hpp.
#include <fmt/core.h>

#include "run/chain_file.hpp"
#include "run/damage.hpp"
#include "run/folder.hpp"
#include "run/index.hpp"
#include "run/staging.hpp"
#include "run/unfinished.hpp"
#include "support/error.hpp"
#include "table/unicode.hpp"

namespace kermack::run {
namespace {

/// Runs `work`, and reports `Damage` as that of one file of one run.
template <typename Work>
auto blaming(const std::string& folder, const std::string& file, Work work) {
  try {
    return work();
  } catch (const Damage& damage) {
    throw InputError(
        fmt::format("the run `{}` is damaged: {} {}", folder, table::cite(file), damage.what()),
        "restore the folder from a copy, or make the run again");
  }
}

void refuse_other_than_run(const std::filesystem::path& folder) {
  std::error_code ignored;
  const std::string shown = folder.string();
  if (!exists(folder, ignored)) throw InputError(fmt::format("there is no run `{}`", shown));
  if (!is_directory(folder, ignored)) {
    throw InputError(fmt::format("`{}` is a file, not a run folder", shown));
  }
  if (symlink_status(folder / index_name, ignored).type() !=
      std::filesystem::file_type::not_found) {
    return;
  }
  if (has_unfinished(folder)) {
    throw InputError(fmt::format("the run `{}` is not finished", shown),
                     "unless it is still being made, finish it with `kermack resume`");
  }
  if (exists(folder / fmt::format("{}lock", working_prefix), ignored)) {
    throw InputError(fmt::format("the run `{}` is not finished", shown),
                     "it is still being made, or it was stopped");
  }
  throw InputError(
      fmt::format("`{}` is not a run, or is a damaged one: it has no run.json", shown));
}

}  // namespace

struct Run::State {
  std::string folder;
  std::string text;  ///< of run.json
  Index index;

  static State load(const std::string& folder) {
    refuse_other_than_run(folder);
    return blaming(folder, index_name, [&] {
      const std::string json = read_index(folder);
      return State{folder, json, parse_index(json, folder)};
    });
  }

  /// Throws `Damage`.
  [[nodiscard]] std::string contents(const std::string& file) const {
    const auto entry = index.files.find(file);
    if (entry == index.files.end()) throw Damage("is not listed in run.json");
    return read_listed(folder, file, entry->second);
  }

  [[nodiscard]] results::Draws read_draws(const DrawsIndex& listed, std::string_view stem) const {
    results::Draws draws = listed.outline;
    for (std::size_t i = 0; i < listed.chains; ++i) {
      const std::string file = numbered_name(stem, i);
      draws.chains.push_back(
          blaming(folder, file, [&] { return parse_chain(contents(file), listed.headers); }));
    }
    return draws;
  }
};

Run Run::open(const std::string& folder) {
  Run run;
  run.state_ = std::make_shared<const State>(State::load(folder));
  for (const auto& entry : run.state_->index.files) {
    const std::string& file = entry.first;
    if (file != summary_name && !(is_draws_name(file) && file.starts_with("chain-"))) continue;
    blaming(folder, file, [&] { check_size(folder, file, entry.second); });
  }
  return run;
}

std::optional<Run> Run::open_unfinished(const std::string& folder) {
  if (!has_unfinished(folder)) return std::nullopt;
  return open(std::filesystem::path(folder) / unfinished_name);
}

std::uint64_t Run::identity() const {
  return fingerprint(with_manifest(state_->text, {}));
}

const results::Record& Run::record() const {
  return state_->index.record;
}

Inputs Run::inputs() const {
  Inputs inputs = state_->index.inputs;
  const auto resolve = [&](std::string& file) {
    blaming(state_->folder, file, [&] { return state_->contents(file); });
    file = std::filesystem::path(state_->folder) / file;
  };
  resolve(inputs.model);
  for (auto& entry : inputs.tables) resolve(entry.second);
  return inputs;
}

std::vector<results::SummaryRow> Run::summary() const {
  if (!has(summary_name)) return {};
  return blaming(state_->folder, summary_name,
                 [&] { return parse_summary(state_->contents(summary_name)); });
}

results::Draws Run::draws() const {
  return state_->read_draws(state_->index.draws, "chain");
}

results::Draws Run::warmup() const {
  return state_->read_draws(state_->index.warmup, "warmup");
}

std::vector<std::string> Run::files() const {
  std::vector<std::string> names;
  for (const auto& entry : state_->index.files) names.push_back(entry.first);
  return names;
}

bool Run::has(const std::string& name) const {
  return state_->index.files.contains(name);
}

std::string Run::read(const std::string& name) const {
  if (!has(name)) {
    throw InputError(fmt::format("the run `{}` has no file {}", state_->folder, table::cite(name)));
  }
  return blaming(state_->folder, name, [&] { return state_->contents(name); });
}

std::vector<std::string> Run::add(const Files& files) {
  const std::string folder = state_->folder;
  Staging staging(folder);
  State now = State::load(folder);  // another process may have added files, or replaced the run
  if (with_manifest(now.text, {}) != with_manifest(state_->text, {})) {
    throw InputError(fmt::format("the run `{}` was replaced while it was open", folder),
                     "run the command again");
  }
  staging.write_further(files);
  const Manifest old = now.index.files;
  for (const auto& [file, entry] : staging.manifest(old)) now.index.files[file] = entry;
  now.text = with_manifest(now.text, now.index.files);
  std::vector<std::string> warnings = staging.install(old, now.text, Staging::Scope::add);
  state_ = std::make_shared<const State>(std::move(now));
  return warnings;
}

}  // namespace kermack::run
