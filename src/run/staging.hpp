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

/// That of the folder's run.json. Nothing in a run that cannot be read is known to be Kermack's.
std::optional<Manifest> listed_files(const std::filesystem::path& folder);

/// It follows no link inside the folder, writes to no existing file, and deletes only what the old
/// manifest lists with the checksum that it still has.
class Staging {
 public:
  /// The folder must exist. Clears away what a killed writer left.
  explicit Staging(const std::filesystem::path& folder);
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();

  /// Several threads may call this at once.
  void write(const std::string& name, std::string_view contents);
  /// Refuses names that are reserved or lead outside.
  void write_further(const Files& files);
  /// Throws unless the folders that the staged files will go into can be written.
  void check_writable() const;

  [[nodiscard]] const std::filesystem::path& place() const { return stage_; }
  [[nodiscard]] const Manifest& staged() const { return staged_; }
  /// The manifest that `install` will make true.
  [[nodiscard]] Manifest manifest(const Manifest& old) const;

  enum class Scope {
    add,            ///< the old run stays
    replace,        ///< the old run goes
    replace_other,  ///< any run.json there is not one that can be read, and is set aside
  };
  /// Moves the staged files into place, then writes `index` as run.json, and forces all of it to
  /// disk. Returns the warnings.
  std::vector<std::string> install(const Manifest& old, const std::string& index, Scope scope);
  /// Takes the old run away, and puts none in its place.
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
