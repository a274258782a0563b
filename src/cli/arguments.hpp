// The command line, parsed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "commands/compare/compare.hpp"
#include "commands/predict/predict.hpp"
#include "engine/model.hpp"
#include "infer/sample.hpp"

namespace kermack::cli {

/// A command reads only the fields that it has flags for.
struct Arguments {
  std::string command;
  engine::ModelSource source;
  std::vector<std::string> runs;
  std::string out;
  bool json = false;
  bool strict = false;
  bool force = false;
  std::optional<std::size_t> threads;

  std::optional<std::string> at;
  std::string until;
  std::optional<double> every;
  std::optional<std::size_t> seed;
  std::optional<std::size_t> draws;
  infer::Settings sampler;  ///< apart from the seed and the draws

  std::size_t repeat = 0;
  std::optional<std::size_t> replicates;
  bool mle = false;
  bool profile = false;
  std::string each;
  bool dates = false;
  std::string observations;
  bool svg = false;
  commands::PredictionSettings prediction;
  commands::ComparisonSettings comparison;
};

/// Empty if it has answered `--help` or `--version`. Throws InputError for bad usage.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace kermack::cli
