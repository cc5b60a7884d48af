#pragma once

#include <memory>
#include <optional>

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

/// The context is of one rank. With `relaxed`, the guess is first moved to a least-squares fit of the
/// equations and all conditions.
Start start(const Context& context, const TimeFunction& guess, const Stepping& stepping, bool relaxed);

/// Collective: the guess for a start. The problem has to outlive it.
TimeFunction guessNearStart(const Context& context);

}  // namespace LSCM::Details
