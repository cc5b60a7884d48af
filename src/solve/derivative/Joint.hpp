#pragma once

#include <vector>

#include "solve/derivative/Segment.hpp"

namespace LSCM::Details {

/// How a change of a run passes a turn. The function g that has crossed zero there does so later by
///   delay = -(change of g) / (dg/dt along the solution),
/// and the values R that the events set, or else those that go on, give the change
///   (change of R) + (dR/dt along the solution - x' after the turn) delay.
/// Events are plain callbacks, so these derivatives are differences. Calls are collective for an
/// application's model, and throw a Failure where there is no such derivative.
class Joint {
 public:
  /// `after` is null at a stop. All have to outlive this object.
  Joint(const Subject& subject, const Segment& before, const Turn& turn, const Segment* after, double step);

  double delay(const Local& change) const;
  /// The change of the values and the constants after the turn.
  Local pass(const Local& change) const;
  /// The derivatives of the product of pass() with `later`, plus `byDelay` times the delay.
  Local passBack(const Local& later, double byDelay) const;

  /// Throws unless the turn has left these unknowns at R, as it does without an impulse.
  void checkValues(const std::vector<int>& unknowns) const;

 private:
  /// The functions of the causes, then R, then the discrete values, at the state plus a multiple of a change.
  std::vector<double> outcome(const Local& change, double factor) const;
  std::vector<double> slopesAlong(const Local& change) const;
  /// From those slopes.
  Local passed(const Local& change, const std::vector<double>& slopes, double lag) const;
  double delayOf(const std::vector<double>& slopes) const;
  [[noreturn]] void fail(Status status, const std::string& reason) const;

  const Subject& subject_;
  const Segment& before_;
  const Turn& turn_;
  const Segment* after_;
  double step_;
  double t_;
  int causes_;
  Local state_;
  Local sizes_;
  std::vector<double> drift_;  ///< the slopes along the solution, less x' after the turn
};

}  // namespace LSCM::Details
