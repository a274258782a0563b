// Passing a jump: switching conditions and firing events until nothing more changes.
#pragma once

#include "ode/guards.hpp"
#include "ode/tape.hpp"

namespace kermack::ode {

class Jumps {
 public:
  Jumps(Workspace& workspace, Guards& guards, Readout& readout, Tape& tape);

  /// Settles the conditions at the initial state. Like `pass`, it leaves the derivative ready for a
  /// step, or returns false with the fault recorded in the workspace.
  bool begin();
  /// Passes a jump at the current time, which is a root of the guard `trigger`, a knot, or both.
  bool pass(std::optional<std::size_t> trigger, bool at_knot);

 private:
  void run_stage(double side);
  void look();
  bool settle();
  bool fire_events();

  Workspace& work_;
  Guards& guards_;
  Readout& readout_;
  Tape& tape_;
  bool entered_ = false;
  /// This says whether each event's condition held when it was last evaluated.
  std::vector<bool> held_before_;
  /// This says whether each event has fired in the current instant.
  std::vector<bool> fired_;
  /// This counts how often each guard has flipped in the current instant.
  std::vector<int> flips_;
};

}  // namespace kermack::ode
