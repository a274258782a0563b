#include "run/staging.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <set>

#include "run/damage.hpp"
#include "run/index.hpp"
#include "support/error.hpp"
#include "table/file.hpp"
#include "table/unicode.hpp"

namespace kermack::run {
namespace {

namespace fs = std::filesystem;

fs::path working_path(const fs::path& folder, std::string_view what) {
  return folder / fmt::format("{}{}", working_prefix, what);
}

void move_file(const fs::path& from, const fs::path& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) table::throw_write_error(to, errno);
}

void make_unforced_folders(const fs::path& path) {
  std::error_code error;
  create_directories(path, error);
  if (error) table::throw_write_error(path, error.value());
}

bool is_taken(const fs::path& path) {
  std::error_code ignored;
  return exists(symlink_status(path, ignored));
}

/// Relative to the run's folder, which is among them as the empty path.
std::set<fs::path> folders_holding(const Manifest& files) {
  std::set<fs::path> folders{fs::path()};
  for (const auto& entry : files) {
    fs::path folder = fs::path(entry.first).parent_path();
    while (folders.insert(folder).second) folder = folder.parent_path();
  }
  return folders;
}

}  // namespace

std::optional<Manifest> listed_files(const fs::path& folder) {
  try {
    return parse_index(read_index(folder), folder).files;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

FolderLock::FolderLock(const fs::path& folder) {
  const std::string path = working_path(folder, "lock");
  const int error = file_.acquire(path);
  if (error == ELOOP || error == EISDIR) {
    throw InputError(fmt::format("`{}` is in the way of the run's lock", path), "remove it");
  }
  if (error == EWOULDBLOCK) {
    throw InputError(fmt::format("another process is writing the run `{}`", folder.string()),
                     "wait for it, or choose another folder");
  }
  if (error != 0) table::throw_write_error(folder, error);
}

Staging::Staging(const fs::path& folder)
    : folder_(folder), lock_(folder), stage_(working_path(folder, "new")) {
  undo_killed_install();
  std::error_code error;
  remove_all(stage_, error);
  if (error) table::throw_write_error(stage_, error.value());
  make_unforced_folders(stage_);
}

/// The new run.json waits in the stage while the other files move. Those that have moved would
/// otherwise pass for the user's.
void Staging::undo_killed_install() {
  std::error_code ignored;
  if (!is_directory(symlink_status(stage_, ignored))) return;
  const Manifest arrived = listed_files(stage_).value_or(Manifest{});
  const Manifest old = listed_files(folder_).value_or(Manifest{});
  for (const auto& entry : arrived) {
    const std::string& name = entry.first;
    if (is_ours(name, arrived) && !is_ours(name, old)) remove(folder_ / name, ignored);
  }
}

Staging::~Staging() {
  std::error_code ignored;
  remove_all(stage_, ignored);
}

void Staging::write(const std::string& name, std::string_view contents) {
  make_unforced_folders((stage_ / name).parent_path());
  table::write_file_unforced(stage_ / name, contents);
  const FileEntry entry = FileEntry::of(contents);
  const std::lock_guard guard(staged_mutex_);
  staged_[name] = entry;
}

void Staging::write_further(const Files& files) {
  for (const auto& [file, contents] : files) {
    if (!is_inside_name(file) || is_reserved_name(file)) {
      throw InputError(table::cite(file) + " cannot be the name of a further file in a run");
    }
    write(file, contents);
  }
}

void Staging::check_writable() const {
  for (const auto& entry : staged_) {
    fs::path path = folder_;
    for (const fs::path& part : fs::path(entry.first)) {
      path /= part;
      std::error_code ignored;
      if (!is_directory(symlink_status(path, ignored))) break;
      if (access(path.c_str(), W_OK | X_OK) != 0) table::throw_write_error(path, errno);
    }
  }
}

bool Staging::holds(const std::string& name, const FileEntry& entry) const {
  try {
    read_listed(folder_, name, entry);
    return true;
  } catch (const std::runtime_error&) {  // damaged or unreadable
    return false;
  }
}

bool Staging::is_ours(const std::string& name, const Manifest& old) const {
  const auto listed = old.find(name);
  return listed != old.end() && !listed->second.users_own && holds(name, listed->second);
}

Manifest Staging::manifest(const Manifest& old) const {
  Manifest files = staged_;
  for (auto& [file, entry] : files) entry.users_own = holds(file, entry) && !is_ours(file, old);
  return files;
}

void Staging::set_aside(const fs::path& path) {
  std::string saved = path.string() + ".saved";
  for (int copy = 2; is_taken(saved); ++copy) {
    saved = fmt::format("{}.saved-{}", path.string(), copy);
  }
  move_file(path, saved);
  warnings_.push_back(
      fmt::format("`{}` is not as Kermack wrote it, so it is kept as `{}`", path.string(), saved));
}

void Staging::make_way(const std::string& name, const Manifest& old) {
  fs::path path = folder_;
  for (const fs::path& part : fs::path(name).parent_path()) {
    path /= part;
    if (is_taken(path) && !is_directory(symlink_status(path))) set_aside(path);
    make_unforced_folders(path);
  }
  if (is_taken(folder_ / name) && !is_ours(name, old)) set_aside(folder_ / name);
}

void Staging::remove_old_run(const Manifest& old) {
  for (const auto& entry : old) {
    if (staged_.contains(entry.first) || !is_ours(entry.first, old)) continue;
    // The file, then each folder above it that this leaves empty.
    std::error_code ignored;
    fs::path name = entry.first;
    while (!name.empty() && remove(folder_ / name, ignored)) name = name.parent_path();
  }
  // A stray chain would be mixed into the new run by anyone who reads `chain-*.csv`.
  std::vector<fs::path> strays;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
    const std::string name = entry.path().filename();
    if ((is_draws_name(name) || name == summary_name) && !staged_.contains(name)) {
      strays.push_back(entry.path());
    }
  }
  for (const fs::path& stray : strays) set_aside(stray);
}

void Staging::remove_run(const Manifest& old) {
  remove_old_run(old);
  std::error_code ignored;
  remove(folder_ / index_name, ignored);
}

std::vector<std::string> Staging::install(const Manifest& old, const std::string& index,
                                          Scope scope) {
  table::write_file_unforced(stage_ / index_name, index);
  check_writable();
  const Manifest files = manifest(old);
  // This is the last step that a full or failing disk should stop, and the old run is still whole.
  for (const auto& [file, entry] : files) {
    table::force_to_disk((entry.users_own ? folder_ : stage_) / file);
  }
  table::force_to_disk(stage_ / index_name);
  if (scope != Scope::add) remove_old_run(old);
  for (const auto& [file, entry] : files) {
    if (entry.users_own) continue;
    make_way(file, old);
    move_file(stage_ / file, folder_ / file);
  }
  if (scope == Scope::replace_other) make_way(index_name, {});
  // No run.json may reach the disk before the names of the files that it lists.
  for (const fs::path& holder : folders_holding(files)) table::force_to_disk(folder_ / holder);
  move_file(stage_ / index_name, folder_ / index_name);
  table::force_to_disk(folder_);
  return std::move(warnings_);
}

}  // namespace kermack::run
