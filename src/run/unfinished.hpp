// What a run keeps while it is being made: a hidden run folder of its own, which holds the plan as
// its run.json, the inputs, and the checkpoint.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "run/checkpoint.hpp"
#include "run/index.hpp"
#include "run/staging.hpp"

namespace kermack::run {

constexpr const char* unfinished_name = ".kermack-work";
constexpr const char* checkpoint_name = "checkpoint.bin";

bool has_unfinished(const std::filesystem::path& folder);
void remove_unfinished(const std::filesystem::path& folder);

/// Writes the plan and the inputs, and opens the checkpoint. `staging` must hold the inputs and
/// nothing else. With `reuse`, the checkpoint continues that of the folder's unfinished run, or
/// else of its finished one, if that had the same inputs and identity.
std::unique_ptr<Checkpoint> begin_unfinished(const std::filesystem::path& folder,
                                             const Staging& staging, Index plan,
                                             std::string_view identity, bool reuse);

}  // namespace kermack::run
