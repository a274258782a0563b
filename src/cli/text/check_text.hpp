// What `check` prints.
#pragma once

#include <span>
#include <string>

#include "commands/check.hpp"
#include "results/json.hpp"

namespace kermack::cli {

std::string check_text(const engine::Model& model, const commands::Checked& checked);
results::Json check_json(const engine::Model& model, const commands::Checked& checked);

/// The remarks that are notes, as a run shows its findings. The others go to standard error.
std::string notes_text(const analysis::Remarks& remarks);
/// Sets `warnings`, from the problems and the graver remarks, and `notes`.
void add_remarks_json(std::span<const Problem> problems, const analysis::Remarks& remarks,
                      results::Json& json);

}  // namespace kermack::cli
