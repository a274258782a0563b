// The commands. Each prints its results and returns its verdict.
#pragma once

#include "cli/arguments.hpp"
#include "results/record.hpp"

namespace kermack::cli {

/// Loads the model, and shows its warnings.
engine::Model load_and_warn(const engine::ModelSource& source);

results::Verdict check_command(const Arguments& arguments);
results::Verdict gradient_command(const Arguments& arguments);
results::Verdict simulate_command(const Arguments& arguments);
results::Verdict import_command(const Arguments& arguments);
results::Verdict init_command(const Arguments& arguments);

/// `prior`, `fit`, `recover`, `calibrate` and `optimize`.
results::Verdict new_run_command(const Arguments& arguments);
results::Verdict resume_command(const Arguments& arguments);
results::Verdict predict_command(const Arguments& arguments);
results::Verdict compare_command(const Arguments& arguments);
results::Verdict summary_command(const Arguments& arguments);
results::Verdict report_command(const Arguments& arguments);

/// The whole program: parses, runs a command, reports any error, and returns the exit status.
int run_program(int count, const char* const* words);

}  // namespace kermack::cli
