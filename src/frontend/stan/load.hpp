// A Stan program and its data as a model.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/spec/definition.hpp"

namespace kermack::stan {

struct LoadOptions {
  std::string data;                             ///< the path of a JSON or R dump file; may be empty
  std::map<std::string, std::string> set;       ///< data variables, as JSON, in place of the file's
  std::map<std::string, std::string> includes;  ///< where to read these included names from
  /// Whether the program is loaded only to read a run that was made of it. Checks that its data
  /// fail are then passed over, since the release that made the run may not have had them.
  bool for_stored_run = false;
};

/// The definition has a `program`. Throws InputError, with every unsupported name in one message.
model::Definition load(const std::string& path, const LoadOptions& options);
model::Definition load(const std::shared_ptr<const Source>& source, const LoadOptions& options);

/// What a JSON or R dump file gives for each parameter. As in Stan, other names are passed over.
std::vector<std::optional<double>> read_initial_values(const model::Definition& definition,
                                                       const std::string& path);

}  // namespace kermack::stan
