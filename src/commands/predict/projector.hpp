// One scenario, run forwards from many draws.
#pragma once

#include <string>
#include <vector>

#include "commands/predict/curve_peaks.hpp"
#include "commands/predict/series_plan.hpp"
#include "engine/predictive/replay.hpp"

namespace kermack::commands {

/// Values of a solution that differ by less than this share are taken to be equal.
inline double solution_tolerance(const ode::Settings& solver) {
  return 10 * solver.rtol;
}

/// The last two are 1 or 0; see `CurvePeak`.
enum class Measure : std::uint8_t {
  peak_size,
  peak_time,
  final_value,
  total,
  falls_again,
  still_rising,
};
inline constexpr std::size_t measure_count = 6;

/// A curve or an observed series.
struct Course {
  std::string name;
  std::string group;
  bool observation = false;
  bool has_total = false;  ///< a flow, or a series that counts periods
  std::vector<double> times;
  std::vector<std::size_t> places;  ///< in `Projected::values`, for each time
};

struct Projected {
  engine::Ensemble values;    ///< observations have their noise
  engine::Ensemble measures;  ///< `measure_count` for each course, free of noise
  engine::Ensemble numbers;   ///< the reported ones
  model::SolveFailures failures;
  /// For each course, the share of draws that rise to a peak and fall again, and that are still
  /// rising at the end.
  std::vector<double> peaked;
  std::vector<double> rising;

  [[nodiscard]] std::span<const double> measure(std::size_t course, Measure which) const {
    return measures[course * measure_count + static_cast<std::size_t>(which)];
  }
};

class Projector {
 public:
  /// Compiles. `times` ascend from the start. Observed series are cut off or continued to their
  /// end.
  Projector(const model::Definition& definition, const ode::Settings& solver,
            const std::vector<double>& times, bool strata);

  [[nodiscard]] const std::vector<Course>& courses() const { return courses_; }
  /// These belong to the last of the courses.
  [[nodiscard]] const std::vector<SeriesPlan>& series() const { return series_; }

  /// The noise of draw i depends on `random` and i alone.
  [[nodiscard]] Projected run(const engine::Points& points, const Random& random,
                              const Execution& execution) const;

 private:
  model::Simulator prepare(const model::Definition& definition, const ode::Settings& solver,
                           const std::vector<double>& times, bool strata);
  void store_values(const model::Simulator& solved, std::size_t draw, Random noise,
                    Projected& into) const;
  void store_measures(const model::Simulator& solved, std::span<const double> parameters,
                      std::size_t draw, Projected& into) const;

  std::vector<Course> courses_;  // curves, then series
  std::vector<SeriesPlan> series_;
  std::vector<std::size_t> tallies_;  // for each curve with a total, the curve that sums it
  std::optional<CurvePeaks> peaks_;   // of the curves, then of the series that are curves
  double tolerance_ = 0;
  std::size_t shown_cells_ = 0;
  std::size_t values_ = 0;
  std::size_t numbers_ = 0;
  model::Simulator simulator_;
};

}  // namespace kermack::commands
