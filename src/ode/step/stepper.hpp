// What the solver asks of a method of integration.
#pragma once

#include <memory>

#include "ode/workspace.hpp"

namespace kermack::ode {

/// Works on a workspace, in its form: values, or values and tangents. Returning false leaves the
/// cause in the workspace; false with no fault means that another method should take over.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// At the start and after each jump, once the state and slope are in place.
  virtual bool restart(bool at_start) = 0;
  /// One step within tolerance, ending at `limit` or before. Sets the next time, state and slope
  /// and the dense output.
  virtual bool advance(double limit) = 0;
  /// The same for the step just taken, had it ended at the earlier time `end`.
  virtual void shorten(double end) = 0;
  /// Forgets the step just taken, so that `advance` can take another in its place.
  virtual void discard() {}
};

/// With `may_give_up`, it does so where the system turns out stiff, or long and linear.
std::unique_ptr<Stepper> make_runge_kutta(Workspace& workspace, class Stages& stages,
                                          bool may_give_up);
/// For a system with fixed steps.
std::unique_ptr<Stepper> make_fixed_steps(Workspace& workspace, class Stages& stages);
std::unique_ptr<Stepper> make_bdf(Workspace& workspace);
/// For a system whose strategy says `linear`.
std::unique_ptr<Stepper> make_exponential(Workspace& workspace);

}  // namespace kermack::ode
