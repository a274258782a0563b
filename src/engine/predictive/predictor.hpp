// What draws of the parameters predict of the data and of the hidden curves.
#pragma once

#include "engine/model.hpp"
#include "engine/predictive/replay.hpp"
#include "engine/series.hpp"
#include "results/report_data.hpp"

namespace kermack::engine {

struct Predicted {
  std::vector<results::Stream> streams;  ///< one for each of `Predictor::series`
  std::vector<results::Curve> curves;

  std::vector<std::size_t> draws;  ///< those of the table that were used
  // With an entry for each of those, NaN where the solve failed:
  Ensemble noisy;  ///< by cell
  std::vector<double> log_likelihood;
  std::vector<double> population;  ///< the most that the compartments hold, up to the data's end
  model::SolveFailures failures;
};

class Predictor {
 public:
  /// Compiles. Curves run from the start to `end`, and there are none if that is the start.
  Predictor(const model::Definition& definition, const ode::Settings& solver, double end);

  [[nodiscard]] const std::vector<ObservedSeries>& series() const { return series_; }

  /// From at most `most` draws, and fewer where the data are so many that memory would run short.
  [[nodiscard]] Predicted run(const DrawTable& table, std::size_t most, std::uint64_t seed,
                              const Execution& execution) const;
  /// Gives each curve its values at these parameters.
  void add_truth(std::span<const double> parameters, std::vector<results::Curve>& curves) const;

 private:
  std::vector<ObservedSeries> series_;
  std::vector<double> times_;
  CurveSet set_;
  model::Simulator simulator_;  // whose last curve is the population
};

/// A series with no predictions.
results::Stream observed_stream(const ObservedSeries& series);
/// The observed values, each censored one as near to the band's median as it can be. So it is in a
/// central interval if any part of it is.
std::vector<double> nearest_values(const results::Stream& stream, const results::Band& band);

/// A series against simulated values of its cells, and their means.
results::Stream stream_of(const ObservedSeries& series, const Ensemble& noisy,
                          const Ensemble& expected, std::size_t chains, Random random);

/// Each series' coverage and MASE, pooled and chain by chain.
std::string predictive_csv(std::span<const results::Stream> streams);

}  // namespace kermack::engine
