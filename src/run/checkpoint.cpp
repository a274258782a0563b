#include "run/checkpoint.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "run/damage.hpp"
#include "run/manifest.hpp"
#include "table/file.hpp"

namespace kermack::run {
namespace {

struct EntryHead {
  std::uint64_t key;
  std::uint64_t size;
  std::uint64_t check;
};

EntryHead head_of(std::uint64_t key, std::string_view bytes) {
  return {key, bytes.size(), key ^ FileEntry::of(bytes).crc32};
}

}  // namespace

Checkpoint::Checkpoint(std::filesystem::path file, std::uint64_t identity, std::string earlier)
    : path_(std::move(file)), earlier_(std::move(earlier)) {
  const std::string title = fmt::format("Kermack checkpoint 1 {:016x}\n", identity);
  if (!earlier_.starts_with(title)) earlier_ = title;
  std::string_view rest = std::string_view(earlier_).substr(title.size());
  while (rest.size() >= sizeof(EntryHead)) {
    EntryHead head{};
    std::memcpy(&head, rest.data(), sizeof head);
    const std::string_view bytes = rest.substr(sizeof head, head.size);
    if (bytes.size() != head.size || head_of(head.key, bytes).check != head.check) break;
    entries_[head.key] = bytes;
    rest.remove_prefix(sizeof head + bytes.size());
  }
  const std::string_view whole =
      std::string_view(earlier_).substr(0, earlier_.size() - rest.size());
  if (const int error = file_.create(path_, whole)) table::throw_write_error(path_, error);
}

std::string Checkpoint::read(const std::filesystem::path& folder, const std::string& name) {
  try {
    return table::read_file(folder / name, plain_size(folder, name));
  } catch (const Damage&) {
    return {};
  }
}

std::optional<std::string> Checkpoint::find(std::uint64_t key) {
  const auto entry = entries_.find(key);
  if (entry == entries_.end()) return std::nullopt;
  return std::string(entry->second);
}

void Checkpoint::add(std::uint64_t key, std::string_view bytes) {
  const EntryHead head = head_of(key, bytes);
  std::string entry(reinterpret_cast<const char*>(&head), sizeof head);
  entry += bytes;
  const std::lock_guard lock(mutex_);
  added_ = true;
  append(entry);
}

void Checkpoint::append(std::string_view bytes) {
  if (const int error = file_.append(bytes)) table::throw_write_error(path_, error);
}

}  // namespace kermack::run
