#include "commands/init.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "commands/starter_files.hpp"
#include "support/error.hpp"
#include "table/file.hpp"

namespace kermack::commands {

std::vector<std::string> write_starter(const std::string& folder, bool force) {
  const std::filesystem::path place = folder;
  std::vector<std::string> paths{place / "model.epi", place / "school.csv"};
  std::error_code error;
  for (const std::string& path : paths) {
    if (force || !exists(std::filesystem::symlink_status(path, error))) continue;
    throw InputError(fmt::format("`{}` exists", path),
                     "name another folder, or add --force to replace it");
  }
  table::make_folders(place);
  table::write_file(paths[0], starter_model);
  table::write_file(paths[1], starter_table);
  return paths;
}

}  // namespace kermack::commands
