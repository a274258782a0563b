// From an .epi file and its tables to a model.
#pragma once

#include <map>
#include <string>

#include "model/spec/definition.hpp"
#include "model/spec/lowering_request.hpp"

namespace kermack::epi {

struct LoadOptions {
  /// `--data`: table name to the file to read in its place, relative to the working folder.
  std::map<std::string, std::string> data;
  /// `--set`: a constant, a parameter or one element (`reported[80+]`) to the text of its value,
  /// a number, a date or an expression of constants. A parameter that is set is no longer one.
  std::map<std::string, std::string> set;

  /// The scenario and changes to lower the model for, on top of the above.
  model::LoweringRequest request;

  /// If not empty, the file to read in place of the one that `drawing` names.
  std::string drawing;
  /// Whether a solver that chooses its own steps will take the place of any fixed ones.
  bool adaptive = false;
  /// Divides a fixed step, unless the file's own `update` statements rest on its size.
  double refinement = 1;

  /// If not empty, each table that has this column keeps only the rows that hold `region` there.
  std::string region_column;
  std::string region;
};

/// The file may also be a Stella or Vensim model by itself.
/// Throws InputError with every independent problem found.
model::Definition load(const std::string& path, const LoadOptions& options = {});

}  // namespace kermack::epi
