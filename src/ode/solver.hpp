// Solving a system, and the gradient of anything computed from its results.
#pragma once

#include <memory>

#include "expr/function.hpp"
#include "ode/settings.hpp"

namespace kermack::ode {

class System;
struct Path;

enum class Integrator : std::uint8_t { runge_kutta, bdf, exponential };

/// A call takes the system's inputs and gives the results that `Equations` describes. They depend
/// on those inputs alone, whatever was solved before. Each thread needs its own solver.
class Solver final : public expr::Routines {
 public:
  /// `pullback` is available only if `gradient` is true.
  Solver(std::shared_ptr<const System> system, bool gradient);
  Solver(const Solver& other);
  Solver& operator=(const Solver&) = delete;
  ~Solver() override;

  bool call(std::uint32_t routine, const double* inputs, double* results) override;
  bool pullback(std::uint32_t routine, const double* adjoints, double* by_input) override;

  /// These describe the last call.
  [[nodiscard]] const Failure& failure() const;
  [[nodiscard]] std::size_t steps() const;
  [[nodiscard]] Integrator integrator() const;
  /// The path is empty unless `Settings::keep_path` is set.
  [[nodiscard]] const Path& path() const;

 private:
  class Driver;
  std::shared_ptr<const System> system_;
  bool gradient_;
  std::unique_ptr<Driver> driver_;
};

}  // namespace kermack::ode
