#include "platform/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>

namespace kermack::platform {
namespace {

/// Some network and virtual file systems refuse the call.
int wait_for_disk(int file) {
  while (fsync(file) != 0) {
    if (errno == EINVAL || errno == ENOTSUP || errno == ENOSYS || errno == EBADF) break;
    if (errno != EINTR) return errno;
  }
  return 0;
}

int write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR) return errno;
  }
  return 0;
}

/// Some file systems report a full disk only on closing.
int write_and_close(int file, std::string_view bytes, Arrival arrival) {
  int error = write_all(file, bytes);
  // This is only a hint. Whatever goes wrong with it shows when the file is forced.
  if (error == 0 && arrival == Arrival::under_way) {
    sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
  }
  if (error == 0 && arrival == Arrival::on_disk) error = wait_for_disk(file);
  return close(file) != 0 && error == 0 ? errno : error;
}

/// Puts a temporary file in its place, or removes it if that or the writing of it has failed.
int rename_or_remove(const std::string& temporary, const std::string& path, int error) {
  if (error == 0 && std::rename(temporary.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0) unlink(temporary.c_str());
  return error;
}

/// `/dev/stdout` leads to a regular file when output is redirected, and that must not be replaced.
bool names_open_stream(const std::string& path) {
  return path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/");
}

}  // namespace

int read_all(const std::string& path, std::string& bytes,
             const std::function<void(std::size_t)>& check_size) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0) return errno;
  check_size(static_cast<std::size_t>(status.st_size));
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(bytes.size() + count);  // A pipe has no size to ask for.
    bytes.append(block.data(), count);
  }
  return std::ferror(file.get()) != 0 ? errno : 0;
}

int replace_file(const std::string& path, std::string_view bytes, Arrival arrival) {
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && (!S_ISREG(old.st_mode) || names_open_stream(path))) {
    const int file = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    return file < 0 ? errno : write_and_close(file, bytes, Arrival::handed_over);
  }
  if (exists && access(path.c_str(), W_OK) != 0) return errno;

  static std::atomic<unsigned> serial = 0;
  const auto target = exists ? std::filesystem::canonical(path) : std::filesystem::path(path);
  std::string temporary;
  int file = -1;
  do {
    temporary = target.parent_path() / fmt::format(".kermack-{}-{}.tmp", getpid(), serial++);
    file = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (file < 0 && errno == EEXIST);
  if (file < 0) return errno;
  if (exists) fchmod(file, old.st_mode & 0777U);  // A private file stays private.
  const int error = rename_or_remove(temporary, target, write_and_close(file, bytes, arrival));
  return error == 0 && arrival == Arrival::on_disk ? force_to_disk(target.parent_path()) : error;
}

int force_to_disk(const std::string& path) {
  const int file = open(path.empty() ? "." : path.c_str(), O_RDONLY | O_CLOEXEC);
  // A folder may let its users write but not read, and then they cannot force it.
  if (file < 0) return errno == EACCES ? 0 : errno;
  const int error = wait_for_disk(file);
  close(file);
  return error;
}

GrowingFile::~GrowingFile() {
  if (file_ >= 0) close(file_);
}

int GrowingFile::create(const std::string& path, std::string_view first) {
  const std::string fresh = path + ".new";
  unlink(fresh.c_str());
  file_ = open(fresh.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
  return file_ < 0 ? errno : rename_or_remove(fresh, path, append(first));
}

int GrowingFile::append(std::string_view bytes) const {
  return write_all(file_, bytes);
}

LockFile::~LockFile() {
  if (file_ < 0) return;
  unlink(path_.c_str());
  close(file_);
}

int LockFile::acquire(const std::string& path) {
  while (true) {
    const int file = open(path.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file < 0) return errno;
    if (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(file);
      return EWOULDBLOCK;
    }
    // The last holder may have removed the file between the opening and the locking.
    struct stat held {};
    struct stat named {};
    if (fstat(file, &held) == 0 && lstat(path.c_str(), &named) == 0 &&
        held.st_ino == named.st_ino) {
      path_ = path;
      file_ = file;
      return 0;
    }
    close(file);
  }
}

}  // namespace kermack::platform
