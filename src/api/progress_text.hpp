// A report of progress as one line.
#pragma once

#include <string>

#include "support/progress.hpp"

namespace kermack::api {

/// Such as `sampling [#####     ]  50%, 3 s left`.
std::string progress_text(const StageProgress& progress);

}  // namespace kermack::api
