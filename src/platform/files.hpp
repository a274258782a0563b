// Files, where the standard library falls short: atomic replacement, forcing to disk, and locks.
// A call that can fail returns an `errno`, which is 0 on success. Its caller words the message.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace kermack::platform {

/// Reads a whole file or pipe into `bytes`. `check_size` hears how large they are about to be, and
/// may throw.
int read_all(const std::string& path, std::string& bytes,
             const std::function<void(std::size_t)>& check_size);

/// How far the bytes of a write must have come when it returns.
enum class Arrival : std::uint8_t { handed_over, under_way, on_disk };

/// Writes beside the file and renames, so that a reader sees the old bytes or the new. A device or
/// a pipe is written to directly. With `on_disk`, the folder is forced as well.
int replace_file(const std::string& path, std::string_view bytes, Arrival arrival);

/// Waits until a file or folder is on the disk. A file system that cannot say counts as done.
int force_to_disk(const std::string& path);

/// A file that only grows. It is closed with the object.
class GrowingFile {
 public:
  GrowingFile() = default;
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;
  ~GrowingFile();

  /// Begins the file with these bytes, replacing any old one atomically. Call it once.
  int create(const std::string& path, std::string_view first);
  [[nodiscard]] int append(std::string_view bytes) const;

 private:
  int file_ = -1;
};

/// A file that at most one process holds. It is removed with the object.
class LockFile {
 public:
  LockFile() = default;
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;
  ~LockFile();

  /// Gives EWOULDBLOCK if another process holds it, and ELOOP or EISDIR if a link or a folder has
  /// its name. It succeeds on a file system that has no locks, as those of some clusters have not.
  int acquire(const std::string& path);

 private:
  std::string path_;
  int file_ = -1;
};

}  // namespace kermack::platform
