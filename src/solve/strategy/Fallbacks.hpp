#pragma once

#include <functional>

#include "solve/strategy/Plan.hpp"

namespace LSCM::Details {

/// What decides whether a fallback applies, besides the outcome.
struct Situation {
  const Context& context;
  /// The steps have not gone to an observer that cannot take them again.
  bool repeatable = true;
};

using Executor = std::function<Outcome(const Plan&)>;

/// Executes a plan, and then each fallback that applies, in the order of their table. Returns the best
/// outcome.
Outcome pursue(const Situation& situation, const Plan& plan, const Executor& execute);

/// The first step of the context's problem, with the fallbacks for it. The context is of one rank.
std::shared_ptr<Start> pursueStart(const Context& context, const TimeFunction& guess,
                                   const Stepping& stepping);

/// The options of a pilot for a fixed mesh.
Options pilotOptions(const Options& options, double tolerance, bool estimates);

}  // namespace LSCM::Details
