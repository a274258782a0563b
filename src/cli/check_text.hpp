// What `check` prints.
#pragma once

#include <span>
#include <string>

#include "workflow/check.hpp"
#include "workflow/json.hpp"

namespace kermack::cli {

std::string check_text(const workflow::Model& model, const workflow::Checked& checked);
workflow::Json check_json(const workflow::Model& model, const workflow::Checked& checked);

/// The remarks that are notes, as a run shows its findings. The others go to standard error.
std::string notes_text(const workflow::Remarks& remarks);
/// Sets `warnings`, from the problems and the graver remarks, and `notes`.
void add_remarks_json(std::span<const Problem> problems, const workflow::Remarks& remarks,
                      workflow::Json& json);

}  // namespace kermack::cli
