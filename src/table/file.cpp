#include "table/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "support/error.hpp"

namespace kermack::table {
namespace {

[[noreturn]] void throw_read_error(const std::string& path, int error) {
  if (error == ENOENT) throw InputError(fmt::format("there is no file `{}`", path));
  if (error == EISDIR) throw InputError(fmt::format("`{}` is a folder, not a file", path));
  throw InputError(
      fmt::format("cannot read `{}`: {}", path, std::generic_category().message(error)));
}

/// How far the bytes of a write must have come when it returns.
enum class Arrival : std::uint8_t { handed_over, under_way, on_disk };

/// Returns 0 or an `errno`. Some network and virtual file systems refuse the call.
int wait_for_disk(int file) {
  while (fsync(file) != 0) {
    if (errno == EINVAL || errno == ENOTSUP || errno == ENOSYS || errno == EBADF) break;
    if (errno != EINTR) return errno;
  }
  return 0;
}

/// Returns 0 or an `errno`. Some file systems report a full disk only on closing.
int write_and_close(int file, std::string_view bytes, Arrival arrival) {
  int error = 0;
  while (!bytes.empty() && error == 0) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR) error = errno;
  }
  // This is only a hint. Whatever goes wrong with it shows when the file is forced.
  if (error == 0 && arrival == Arrival::under_way)
    sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
  if (error == 0 && arrival == Arrival::on_disk) error = wait_for_disk(file);
  return close(file) != 0 && error == 0 ? errno : error;
}

/// `/dev/stdout` leads to a regular file when output is redirected, and that must not be replaced.
bool names_open_stream(const std::string& path) {
  return path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/");
}

void replace_file(const std::string& path, std::string_view bytes, Arrival arrival) {
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && (!S_ISREG(old.st_mode) || names_open_stream(path))) {
    const int file = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (const int error = file < 0 ? errno : write_and_close(file, bytes, Arrival::handed_over)) {
      throw_write_error(path, error);
    }
    return;
  }
  if (exists && access(path.c_str(), W_OK) != 0) throw_write_error(path, errno);

  static std::atomic<unsigned> serial = 0;
  const auto target = exists ? std::filesystem::canonical(path) : std::filesystem::path(path);
  std::string temporary;
  int file = -1;
  do {
    temporary = target.parent_path() / fmt::format(".kermack-{}-{}.tmp", getpid(), serial++);
    file = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (file < 0 && errno == EEXIST);
  if (file < 0) throw_write_error(path, errno);
  if (exists) fchmod(file, old.st_mode & 0777U);  // a private file stays private
  int error = write_and_close(file, bytes, arrival);
  if (error == 0 && std::rename(temporary.c_str(), target.c_str()) != 0) error = errno;
  if (error != 0) {
    unlink(temporary.c_str());
    throw_write_error(path, error);
  }
  if (arrival == Arrival::on_disk) force_to_disk(target.parent_path());
}

}  // namespace

std::string read_file(const std::string& path, std::size_t limit) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0) throw_read_error(path, errno);
  check_file_size(path, static_cast<std::size_t>(status.st_size), limit);
  std::string bytes;
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check_file_size(path, bytes.size() + count, limit);  // a pipe has no size to ask for
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw_read_error(path, errno);
  return bytes;
}

void throw_write_error(const std::string& path, int error) {
  const auto because = [&](std::string_view cause) {
    return fmt::format("cannot write `{}`: {}", path, cause);
  };
  switch (error) {
    case ENOSPC:
      throw std::runtime_error(because("the disk is full"));
    case EDQUOT:
      throw std::runtime_error(because("the disk quota is used up"));
    case ENOENT:
      throw InputError(because("its folder does not exist"));
    case ENOTDIR:
      throw InputError(because("part of the path is a file, not a folder"));
    case EISDIR:
      throw InputError(because("it is a folder"));
    case EACCES:
    case EPERM:
    case EROFS:
      throw InputError(because("the place is not writable"), "choose another place");
    case ENAMETOOLONG:
      throw InputError(because("the name is too long"));
    default:
      throw std::runtime_error(because(std::generic_category().message(error)));
  }
}

void write_file(const std::string& path, std::string_view bytes) {
  replace_file(path, bytes, Arrival::on_disk);
}

void write_file_unforced(const std::string& path, std::string_view bytes) {
  replace_file(path, bytes, Arrival::under_way);
}

void force_to_disk(const std::string& path) {
  const std::string name = path.empty() ? "." : path;
  const int file = open(name.c_str(), O_RDONLY | O_CLOEXEC);
  // A folder may let its users write but not read, and then they cannot force it.
  if (file < 0 && errno == EACCES) return;
  const int error = file < 0 ? errno : wait_for_disk(file);
  if (file >= 0) close(file);
  if (error != 0) throw_write_error(name, error);
}

void make_folders(const std::string& path) {
  std::filesystem::path reached;
  for (const std::filesystem::path& part : std::filesystem::path(path)) {
    const std::filesystem::path parent = reached;
    reached /= part;
    std::error_code error;
    if (create_directory(reached, error)) force_to_disk(parent);
    if (error) throw_write_error(path, error == std::errc::file_exists ? ENOTDIR : error.value());
  }
}

}  // namespace kermack::table
