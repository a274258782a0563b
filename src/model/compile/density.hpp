// A model compiled for sampling: the log posterior density and its gradient.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "model/spec/definition.hpp"
#include "ode/settings.hpp"

namespace kermack::model {

/// What the compiler made of a model.
struct Compilation {
  std::size_t states = 0;                     ///< that the solver follows
  std::vector<std::string> dropped_states;    ///< that no observation depends on
  std::size_t solve_inputs = 0;               ///< numbers that the solve is differentiated by
  std::vector<std::string> solve_parameters;  ///< parameters that reach the solve
  std::size_t hoisted = 0;                    ///< values computed outside the right-hand side
  std::size_t fixed_jumps = 0;                ///< known times at which the solver stops
  std::size_t located_jumps = 0;              ///< conditions and events found by root finding
  std::string solver;                         ///< in words
  std::string sensitivity;                    ///< `forward`, `adjoint`, or `none` without a solve
};

/// Solves that failed, each of which rejected its point.
struct SolveFailures {
  std::size_t count = 0;
  std::string first_cause;  ///< in the user's terms, with the next thing to try
};

struct DeclaredGradient {
  double log_prior = 0;  ///< normalised, truncation included, with no Jacobian
  double log_likelihood = 0;
  std::vector<double> gradient;  ///< of their sum, by the parameters as declared
  std::string printed;           ///< by a program
};

/// What a density is for.
enum class Aim : std::uint8_t {
  sampling,    ///< log prior + log likelihood + log Jacobian
  walking,     ///< the same without a gradient, which is left as it was
  mode,        ///< no Jacobian, so that the highest point is that of the parameters as declared
  likelihood,  ///< no prior either; the parameters keep their ranges
};

/// Works on *free* coordinates, which range over all reals; there are fewer of them than
/// parameters where there is a simplex. One object serves one thread. Copies share the machine
/// code and have their own scratch space, so copy it for each chain.
class Density {
 public:
  /// Compiles a compartmental model, on at most `threads` threads. `centred` is empty (all centred)
  /// or comes from `choose_centring`.
  Density(const Definition& definition, const ode::Settings& settings,
          std::vector<bool> centred = {}, Aim aim = Aim::sampling, std::size_t threads = 1);
  /// Compiles the program of a definition, in the same way.
  Density(const Definition& definition, const Program& program, const ode::Settings& settings,
          Aim aim, std::size_t threads);
  Density(const Density& other);
  Density(Density&& other) noexcept;
  Density& operator=(const Density&) = delete;
  Density& operator=(Density&&) = delete;
  ~Density();

  [[nodiscard]] std::size_t dimension() const;
  [[nodiscard]] const Compilation& compilation() const;

  [[nodiscard]] Aim aim() const;

  /// The terms that the aim names, all normalised. Returns -infinity, leaving
  /// `gradient` unspecified, where the solve fails or a value is not finite. Allocates nothing.
  double log_density(std::span<const double> free, std::span<double> gradient);
  /// A bound on that value, from the prior alone; +infinity where there is none.
  double ceiling(std::span<const double> free);

  std::vector<double> constrain(std::span<const double> free);
  /// Not finite for parameters that are outside their ranges.
  std::vector<double> unconstrain(std::span<const double> parameters);

  /// Since this object was made or copied.
  [[nodiscard]] SolveFailures failures() const;
  /// Whether the last call of `log_density` was one of those.
  [[nodiscard]] bool failed() const;

  /// Parameters with a normal, lognormal or CAR prior whose scale is itself unknown. Each can be
  /// sampled as it is (centred) or in units of that scale (not centred).
  [[nodiscard]] const std::vector<std::uint32_t>& hierarchical() const;
  /// One flag for each hierarchical parameter. It changes the meaning of free coordinates.
  void set_centring(const std::vector<bool>& centred);
  /// Centres the parameters that the data pin down more than their prior does, judged at
  /// `parameters`, a point of high density. Costs two gradients for each.
  std::vector<bool> choose_centring(std::span<const double> parameters);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// For a compartmental model. Throws InputError, with the cause, if the point is out of range or
/// cannot be evaluated.
DeclaredGradient declared_gradient(const Definition& definition, const ode::Settings& settings,
                                   std::span<const double> parameters);

}  // namespace kermack::model
