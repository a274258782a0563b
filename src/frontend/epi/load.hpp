// From an .epi file and its tables to a model.
#pragma once

#include <map>
#include <string>

#include "model/spec/definition.hpp"

namespace kermack::epi {

struct LoadOptions {
  /// `--data`: table name to the file to read in its place, relative to the working folder.
  std::map<std::string, std::string> data;
  /// `--set`: a constant, a parameter or one element (`reported[80+]`) to the text of its value,
  /// a number, a date or an expression of constants. A parameter that is set is no longer one.
  std::map<std::string, std::string> set;

  /// What `predict` changes, on top of the above: a declared scenario, then further replacements
  /// as in a scenario statement (name to expression). Neither alters `Definition::parameters`, so
  /// fitted draws still apply.
  std::string scenario;
  std::map<std::string, std::string> changes;
  /// If not empty, a date or number: `changes` hold from then on, and not before.
  std::string changes_from;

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
