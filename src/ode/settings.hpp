// How a system is to be solved, and how a solve can fail.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace kermack::ode {

enum class Method : std::uint8_t { automatic, rk45, bdf };
enum class Sensitivity : std::uint8_t { automatic, forward, adjoint };
/// The method `rk2` is Heun's.
enum class FixedMethod : std::uint8_t { euler, rk2, rk4 };

struct Settings {
  double rtol = 1e-6;
  /// Without an absolute tolerance, a floor is taken from the system's own scale, so that units do
  /// not matter.
  std::optional<double> atol;
  /// This limits the steps of one whole solve, from start to end.
  std::size_t max_steps = 100000;
  Method method = Method::automatic;
  Sensitivity sensitivity = Sensitivity::automatic;
  /// An adjoint stores up to this many bytes of states. Past that, it stores checkpoints and
  /// recomputes the states between them.
  std::size_t checkpoint_bytes = std::size_t{32} << 20U;
  /// Whether a solve keeps its `Path`. The matrix exponential gives none, so it is then not used.
  bool keep_path = false;
};

enum class Fault : std::uint8_t { none, too_many_steps, step_too_small, not_finite, chattering };

struct Failure {
  Fault fault = Fault::none;
  double time = 0;
  /// This is the caller's number for the state that caused the failure, if that is known.
  std::optional<std::size_t> state;
};

}  // namespace kermack::ode
