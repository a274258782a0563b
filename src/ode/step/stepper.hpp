// What the solver asks of a method of integration.
#pragma once

#include <memory>

#include "ode/workspace.hpp"

namespace kermack::ode {

/// A stepper advances a workspace's values, and their tangents if its form asks for them. A method
/// that returns false records the fault in the workspace. False with no fault means that another
/// method of integration should take over.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// Call this at the start and after each jump, once the state and derivative are in place.
  virtual bool restart(bool at_start) = 0;
  /// Takes one step within tolerance that ends at `limit` or before. It sets the next time, the
  /// next state and derivative, and the dense output.
  virtual bool advance(double limit) = 0;
  /// Sets the same outputs as if the step just taken had ended at the earlier time `end`.
  virtual void shorten(double end) = 0;
  /// Forgets the step just taken, so that `advance` can take another in its place.
  virtual void discard() {}
};

/// With `may_give_up`, the stepper hands over to another method if the system turns out to be
/// stiff, or to be linear and to need many more steps.
std::unique_ptr<Stepper> make_runge_kutta(Workspace& workspace, class Stages& stages,
                                          bool may_give_up);
/// The workspace's system must have fixed steps.
std::unique_ptr<Stepper> make_fixed_steps(Workspace& workspace, class Stages& stages);
std::unique_ptr<Stepper> make_bdf(Workspace& workspace);
/// The workspace's system must have `Strategy::linear` set.
std::unique_ptr<Stepper> make_exponential(Workspace& workspace);

}  // namespace kermack::ode
