#pragma once

namespace LSCM::Details {

/// The length of the next step through shifted systems. An excess is a local error over the one allowed.
struct Pace {
  /// Where a step from t ends, which is no later than `stop`. An `exact` length is not evened out.
  double endOfStep(double t, double stop, double longest, bool isRetry, bool exact) const;
  /// After a step of this length. A `noisy` one has rounding errors near the tolerance.
  void accept(double length, double excess, int order, bool isRetry, bool noisy);
  /// The excess is infinite if the step has not converged.
  void reject(double length, double excess, int order);
  /// New factors are made for steps so many times as long as the present one.
  double lead() const;
  /// Whether a step lies far below the error allowed.
  static bool isEasy(double excess);

  double width = 0;
  bool growing = true;
};

}  // namespace LSCM::Details
