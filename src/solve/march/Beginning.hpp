#pragma once

#include <memory>

#include "analysis/Selection.hpp"
#include "solve/march/Marcher.hpp"

namespace LSCM::Details {

/// A problem with its first step proposed, under conditions that fix it. Where the user's leave it open,
/// values of the guess complete them.
struct Beginning {
  /// The context is of one rank, and has to outlive this object.
  Beginning(const Context& outer, ProblemData conditioned, const Pace& pace)
      : problem(std::move(conditioned)), context(outer.with(problem)), marcher(context, pace) {}

  /// The first step, continued by its end values.
  TimeFunction asGuess();
  double width() { return marcher.proposal().mesh().width(0); }

  ProblemData problem;
  Context context;
  Marcher marcher;
  /// At the start, along the first step. They are empty if the checks are off.
  std::optional<Structure> structure;
  Selection selection;
};

/// Finds the first step of a problem whose conditions all lie at its start, and reports its structure.
/// Throws a Failure if the equations are singular there, the conditions inconsistent, or no step converges.
std::unique_ptr<Beginning> begin(const Context& context, const TimeFunction& guess, const Pace& pace);

}  // namespace LSCM::Details
