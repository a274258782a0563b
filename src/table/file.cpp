#include "table/file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "platform/files.hpp"
#include "support/error.hpp"

namespace kermack::table {
namespace {

[[noreturn]] void throw_read_error(const std::string& path, int error) {
  if (error == ENOENT) throw InputError(fmt::format("there is no file `{}`", path));
  if (error == EISDIR) throw InputError(fmt::format("`{}` is a folder, not a file", path));
  throw InputError(
      fmt::format("cannot read `{}`: {}", path, std::generic_category().message(error)));
}

void write_or_throw(const std::string& path, std::string_view bytes, platform::Arrival arrival) {
  if (const int error = platform::replace_file(path, bytes, arrival))
    throw_write_error(path, error);
}

}  // namespace

std::string read_file(const std::string& path, std::size_t limit) {
  std::string bytes;
  const auto check_size = [&](std::size_t size) { check_file_size(path, size, limit); };
  if (const int error = platform::read_all(path, bytes, check_size)) throw_read_error(path, error);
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
  write_or_throw(path, bytes, platform::Arrival::on_disk);
}

void write_file_unforced(const std::string& path, std::string_view bytes) {
  write_or_throw(path, bytes, platform::Arrival::under_way);
}

void force_to_disk(const std::string& path) {
  if (const int error = platform::force_to_disk(path))
    throw_write_error(path.empty() ? "." : path, error);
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
