#pragma once

#include <memory>

#include "solve/step/Stepper.hpp"
#include "solve/verify/Verification.hpp"

namespace LSCM::Details {

/// The first step of a problem whose conditions all lie at its start.
struct Start {
  /// Its x is that step. Where the conditions leave it open, values of the guess have completed them.
  Verified verified;
  /// It has proposed that step, if there is one.
  std::unique_ptr<Stepper> stepper;
};

/// What is done to the guess first.
enum class Approach {
  Plain,
  Relaxed,  ///< it is moved to a least-squares fit of the equations and all conditions
  Above,    ///< it is raised a little, off a point where a slope is infinite or zero
  Below
};

/// The context is of one rank.
Start start(const Context& context, const TimeFunction& guess, const Stepping& stepping, Approach approach);

/// Collective: the guess for a start. The problem has to outlive it.
TimeFunction guessNearStart(const Context& context);

}  // namespace LSCM::Details
