// `import`: a Stella or Vensim model as the text of an .epi file.
#pragma once

#include <string>
#include <vector>

#include "support/error.hpp"

namespace kermack::commands {

struct Imported {
  std::string text;
  std::vector<Problem> warnings;
};

/// Throws InputError for what cannot be simulated, or cannot be written as .epi.
Imported import_drawing(const std::string& path);

}  // namespace kermack::commands
