// Peaks and totals under each scenario, and their paired differences from the first.
#pragma once

#include "commands/predict/projector.hpp"
#include "results/findings.hpp"
#include "results/report_data.hpp"
#include "run/folder.hpp"

namespace kermack::commands {

/// What is kept of a scenario once its curves are summarised.
struct Measured {
  std::vector<Course> courses;
  std::vector<std::string> numbers;
  Projected joint;
  std::optional<Projected> independent;
  double start = 0;
  double tolerance = 0;  ///< See `solution_tolerance`.
};

/// Says which series have no forecast, and which have outcomes that leave out part of the time.
void explain_series(const std::vector<SeriesPlan>& series, const model::Definition& definition,
                    results::Record& record);

/// Fills in the outcomes of each scenario, and adds outcomes.csv and outcome_draws.csv.
void add_outcomes(const std::vector<Measured>& measured, results::Prediction& prediction,
                  results::Findings& findings, run::Files& files);

}  // namespace kermack::commands
