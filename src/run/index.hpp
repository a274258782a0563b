// run.json: the record, and the index to the rest of the folder.
#pragma once

#include <string>
#include <vector>

#include "run/folder.hpp"
#include "run/manifest.hpp"

namespace kermack::run {

/// What reading a set of chain files back needs.
struct DrawsIndex {
  results::Draws outline;  ///< without its chains
  std::size_t chains = 0;
  std::vector<std::string> headers;  ///< the column of each name
};

struct Index {
  results::Record record;
  Inputs inputs;  ///< as names in `files`
  DrawsIndex draws;
  DrawsIndex warmup;
  Manifest files;
};

std::string format_index(const Index& index);
/// Throws `Damage`, or InputError for a newer format. Every name in the result is inside the
/// folder.
Index parse_index(const std::string& text, const std::string& folder);
/// The text of run.json with another manifest. What a later program added to it stays.
std::string with_manifest(const std::string& text, const Manifest& files);

}  // namespace kermack::run
