// Changing a run folder safely: a lock, a hidden folder for new files, and their move into place.
#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/files.hpp"
#include "run/folder.hpp"
#include "run/manifest.hpp"

namespace kermack::run {

/// Excludes other writers until it is destroyed or its process dies.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  platform::LockFile file_;
};

/// Returns the manifest in the folder's run.json. It returns nothing if that cannot be read, and no
/// file there is then known to be Kermack's.
std::optional<Manifest> listed_files(const std::filesystem::path& folder);

/// Collects new files in a hidden folder, and then moves them into place. It follows no link inside
/// the run's folder and writes to no existing file. It deletes only files that the old manifest
/// lists and that still have the listed checksum.
class Staging {
 public:
  /// The folder must exist. This locks it, and clears away anything that a killed writer left.
  explicit Staging(const std::filesystem::path& folder);
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();

  /// Several threads may call this at once.
  void write(const std::string& name, std::string_view contents);
  /// Stages further files, and throws InputError for a name that is reserved or leads outside the
  /// folder.
  void write_further(const Files& files);
  /// Throws unless the folders that the staged files will go into can be written.
  void check_writable() const;

  [[nodiscard]] const std::filesystem::path& place() const { return stage_; }
  [[nodiscard]] const Manifest& staged() const { return staged_; }
  /// Returns the manifest of the staged files as they will be after `install`.
  [[nodiscard]] Manifest manifest(const Manifest& old) const;

  enum class Scope {
    /// The files are added to the old run.
    add,
    /// The files replace the old run.
    replace,
    /// The folder has no readable run.json. Any file of that name is set aside.
    replace_other,
  };
  /// Moves the staged files into place, then writes `index` as run.json, and forces all of it to
  /// disk. Returns the warnings.
  std::vector<std::string> install(const Manifest& old, const std::string& index, Scope scope);
  /// Removes the old run, and puts none in its place.
  void remove_run(const Manifest& old);

 private:
  void undo_killed_install();
  [[nodiscard]] bool holds(const std::string& name, const FileEntry& entry) const;
  [[nodiscard]] bool is_ours(const std::string& name, const Manifest& old) const;
  void remove_old_run(const Manifest& old);
  void make_way(const std::string& name, const Manifest& old);
  void set_aside(const std::filesystem::path& path);

  std::filesystem::path folder_;
  FolderLock lock_;
  std::filesystem::path stage_;
  std::mutex staged_mutex_;
  Manifest staged_;
  std::vector<std::string> warnings_;
};

}  // namespace kermack::run
