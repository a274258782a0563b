#include "run/unfinished.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>

#include "table/file.hpp"

namespace kermack::run {
namespace {

std::string in_unfinished(std::string_view name) {
  return fmt::format("{}/{}", unfinished_name, name);
}

/// It appears whole or not at all.
void write_plan(const std::filesystem::path& folder, const Staging& staging,
                const std::string& index) {
  const std::filesystem::path made = staging.place() / unfinished_name;
  std::error_code error;
  if (create_directory(made, error)) {
    copy(staging.place() / "inputs", made / "inputs", std::filesystem::copy_options::recursive,
         error);
  }
  if (error) table::throw_write_error(folder, error.value());
  table::write_file_unforced(made / index_name, index);
  remove_unfinished(folder);
  if (std::rename(made.c_str(), (folder / unfinished_name).c_str()) != 0) {
    table::throw_write_error(folder, errno);
  }
}

}  // namespace

bool has_unfinished(const std::filesystem::path& folder) {
  std::error_code ignored;
  return is_directory(symlink_status(folder / unfinished_name, ignored)) &&
         exists(symlink_status(folder / unfinished_name / index_name, ignored));
}

void remove_unfinished(const std::filesystem::path& folder) {
  std::error_code ignored;
  // The plan goes first, so that a kill leaves no plan without its inputs.
  if (has_unfinished(folder)) remove(folder / unfinished_name / index_name, ignored);
  remove_all(folder / unfinished_name, ignored);
}

std::unique_ptr<Checkpoint> begin_unfinished(const std::filesystem::path& folder,
                                             const Staging& staging, Index plan,
                                             std::string_view identity, bool reuse) {
  plan.files = staging.staged();
  std::uint64_t whole = fingerprint(identity);
  for (const auto& [name, entry] : plan.files) {
    whole = fingerprint(fmt::format("{} {} {}", name, entry.bytes, entry.crc32), whole);
  }
  std::string earlier;
  if (reuse) earlier = Checkpoint::read(folder, in_unfinished(checkpoint_name));
  if (reuse && earlier.empty()) earlier = Checkpoint::read(folder, checkpoint_name);
  const std::string index = format_index(plan);
  if (!reuse || Checkpoint::read(folder, in_unfinished(index_name)) != index) {
    write_plan(folder, staging, index);
  }
  return std::make_unique<Checkpoint>(folder / unfinished_name / checkpoint_name, whole,
                                      std::move(earlier));
}

}  // namespace kermack::run
