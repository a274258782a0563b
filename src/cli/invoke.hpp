// Running the command that some words name, for the program and the library alike.
#pragma once

#include "results/record.hpp"

namespace kermack::cli {

struct Ending {
  results::Verdict verdict = results::Verdict::ok;
  bool strict = false;
};

/// The first word is the program's name. Errors are thrown, and not printed.
Ending invoke(int count, const char* const* words);

}  // namespace kermack::cli
