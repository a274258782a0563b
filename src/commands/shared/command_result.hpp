// What a command that writes a report returns.
#pragma once

#include <string>

#include "results/report_data.hpp"
#include "run/folder.hpp"

namespace kermack::commands {

struct CommandResult {
  results::ReportData report_data;
  run::Files files;  ///< beyond those that every run has
};

/// For a run folder of its own.
run::Results as_run(CommandResult result);
/// For a prediction or comparison that is kept in the run that it was made from, in the folder
/// named after its command.
run::Files as_attachment(const CommandResult& result);

}  // namespace kermack::commands
