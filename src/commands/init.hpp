// `init`: a commented model, with its data, to start from.
#pragma once

#include <string>
#include <vector>

namespace kermack::commands {

/// Makes the folder if need be, and returns the files' paths, the model's first. Without `force`,
/// throws InputError before writing anything if one of them exists.
std::vector<std::string> write_starter(const std::string& folder, bool force);

}  // namespace kermack::commands
