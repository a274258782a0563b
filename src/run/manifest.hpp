// The list of files that Kermack wrote in a run folder, and the names that they may have.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace kermack::run {

constexpr const char* index_name = "run.json";
constexpr const char* summary_name = "summary.csv";
/// This prefix marks the files and folders that exist only while a run is being written.
constexpr std::string_view working_prefix = ".kermack-";

/// Returns `chain-1.csv` for the stem `chain` and the index 0.
std::string numbered_name(std::string_view stem, std::size_t index,
                          std::string_view ending = ".csv");
/// Whether `chain-*.csv` or `warmup-*.csv` matches.
bool is_draws_name(std::string_view name);
/// Whether the name is kept for the run's own files, so that no further file may have it.
bool is_reserved_name(std::string_view name);
/// Whether it is a relative path that stays inside the folder and that JSON can hold.
bool is_inside_name(std::string_view name);

struct FileEntry {
  std::uint64_t bytes = 0;
  std::uint32_t crc32 = 0;
  /// Whether the file was already there with the same bytes. Such a file is the user's, and is
  /// never deleted.
  bool users_own = false;

  static FileEntry of(std::string_view contents);
  [[nodiscard]] bool same_contents(const FileEntry& other) const {
    return bytes == other.bytes && crc32 == other.crc32;
  }
};

using Manifest = std::map<std::string, FileEntry>;

/// Returns the size of a regular file that is reached through no link. Throws `Damage` for anything
/// else.
std::uint64_t plain_size(const std::filesystem::path& folder, const std::string& name);
/// Throws `Damage` unless `plain_size` gives the listed size.
void check_size(const std::filesystem::path& folder, const std::string& name,
                const FileEntry& entry);
/// Returns the file's bytes. Throws `Damage` unless it has the listed size and checksum.
std::string read_listed(const std::filesystem::path& folder, const std::string& name,
                        const FileEntry& entry);
/// Returns the text of run.json, which must also be a regular file that is reached through no link.
std::string read_index(const std::filesystem::path& folder);

}  // namespace kermack::run
