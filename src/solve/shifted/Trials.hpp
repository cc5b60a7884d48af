#pragma once

#include "solve/setup/Attempt.hpp"
#include "solve/shifted/StepCorrector.hpp"

namespace LSCM::Details {

/// What the rejected trials for one step through shifted systems have shown.
struct ShiftedTrials {
  /// Up to Sign the iteration had converged.
  enum class Cause { Error, Pulse, Sign, Diverged, NotFinite, Singular, LinearFailure };

  /// Whether no further trial is worth it. A given step gets a second one, from a plain guess.
  bool areExhausted(bool given) const;
  /// The verdict then. `x` is the state at t, and `firstSize` its size at the start, or 0 if t is the start.
  Verdict verdict(const SparseContext& context, const StepCorrector& corrector, double t, const Vectors& x,
                  double firstSize) const;

  int rejections = 0;
  int failedRepairs = 0;
  double firstWidth = 0;
  /// Of the last trial. The excess is its local error over the one allowed.
  Cause cause = Cause::Error;
  double width = 0;
  double excess = 0;
  double allowed = 0;
  int worstPlace = 0;

  double stop = infinity;  ///< where a pulse was seen
  bool repairs = false;    ///< the start is taken to its impulsive limit
  bool isConsistent = false;
};

}  // namespace LSCM::Details
