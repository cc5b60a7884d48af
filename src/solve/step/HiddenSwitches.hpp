#pragma once

#include <optional>

#include "LSCM_Solution.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/step/Step.hpp"

namespace LSCM::Details {

// A residual may branch on the state without a word. That shows as a jump of the equations between two points
// that are very near each other.

/// Whether they jump as the time and the differentiated unknowns move on a line from one state to another.
bool jumpsBetween(const Context& context, const State& from, const State& to);

State stateOn(const Step& step, double t);

/// Whether a hidden switch explains that two solutions on the same short step differ.
bool switchesApart(const Context& context, const Step& step, const Step& reference);

/// Whether a step lies within about this relative error of a hidden switch.
bool liesOnSwitch(const Context& context, const Step& step, double error);
/// The verdict on a run that does not get away from one.
Verdict stuckOnSwitch(double t);

/// Tells a run that zigzags along a hidden switch, and would not get to its end.
class Chatter {
 public:
  /// Takes each step with its local tolerance, and returns the verdict once there is one.
  std::optional<Verdict> see(const Context& context, const Step& step, double tolerance);

 private:
  int steps_ = 0;
  double since_ = 0;  ///< the start of the first of those
  int jumps_ = 0;
};

}  // namespace LSCM::Details
