// A journal in a file, which grows by whole, checksummed entries and so survives being killed.
#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>

#include "platform/files.hpp"
#include "support/journal.hpp"

namespace kermack::run {

class Checkpoint final : public Journal {
 public:
  /// Creates `file` afresh, with the intact entries of `earlier`, which holds the bytes of a
  /// previous checkpoint. Those are kept only if they were made for the same `identity`. A link at
  /// `file` is replaced, not followed.
  Checkpoint(std::filesystem::path file, std::uint64_t identity, std::string earlier);
  Checkpoint(const Checkpoint&) = delete;
  Checkpoint& operator=(const Checkpoint&) = delete;

  /// Returns the bytes of the file `name`, or an empty string if that is not a regular file in the
  /// folder.
  static std::string read(const std::filesystem::path& folder, const std::string& name);

  std::optional<std::string> find(std::uint64_t key) override;
  /// Throws as `table::write_file` does.
  void add(std::uint64_t key, std::string_view bytes) override;

  [[nodiscard]] bool inherited() const { return !entries_.empty(); }
  [[nodiscard]] bool empty() const { return entries_.empty() && !added_; }

 private:
  void append(std::string_view bytes);

  std::filesystem::path path_;
  std::string earlier_;
  /// The views point into `earlier_`.
  std::unordered_map<std::uint64_t, std::string_view> entries_;
  std::mutex mutex_;
  platform::GrowingFile file_;
  bool added_ = false;
};

}  // namespace kermack::run
