// Whole files as bytes: reading within a limit, and writing atomically and durably.
#pragma once

#include <string>
#include <string_view>

#include "table/limits.hpp"

namespace kermack::table {

/// A missing or unreadable file, a folder, or more than `limit` bytes is an InputError.
std::string read_file(const std::string& path, std::size_t limit = max_file_bytes);

/// Makes or replaces a file in one step: a reader sees the old bytes or all of the new ones, and a
/// failure leaves the old ones. The folder must exist. A link is followed, and a device or pipe
/// (`/dev/stdout`) is simply written to. An unwritable place is an InputError; a full disk is a
/// std::runtime_error. It returns once the file and its name are on the disk.
void write_file(const std::string& path, std::string_view bytes);

/// This is like `write_file`, but does not wait for the bytes to reach the disk. To write many
/// files, call this for each and then `force_to_disk` for each and for their folder, so that the
/// waits overlap.
void write_file_unforced(const std::string& path, std::string_view bytes);

/// Waits until a file's bytes, or a folder's entries, are on the disk. An empty path is the working
/// folder. It does nothing if the file system does not support this, and throws if the attempt
/// fails.
void force_to_disk(const std::string& path);

/// Makes a folder and any above it that are missing, and forces their names to disk.
void make_folders(const std::string& path);

/// Throws the error that `write_file` gives when writing `path` fails with this `errno`.
[[noreturn]] void throw_write_error(const std::string& path, int error);

}  // namespace kermack::table
