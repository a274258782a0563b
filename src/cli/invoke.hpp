// From the words of a command to its printed results and an exit status.
#pragma once

#include "results/record.hpp"

namespace kermack::cli {

struct Ending {
  results::Verdict verdict = results::Verdict::ok;
  bool strict = false;
};

/// Parses, runs a command and prints its results. The first word is the program's name. Errors are
/// thrown, and not printed.
Ending invoke(int count, const char* const* words);

/// The whole program: it invokes a command, reports any error, and returns the exit status.
int run_program(int count, const char* const* words);

}  // namespace kermack::cli
