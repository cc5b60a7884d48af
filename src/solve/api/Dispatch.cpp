#include "solve/api/Dispatch.hpp"

#include <stdexcept>

#include "solve/phased/PhasedSolve.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/strategy/Routing.hpp"
#include "solve/switched/Course.hpp"
#include "solve/switched/SwitchedSolve.hpp"

namespace LSCM::Details {

Attempt dispatch(const Context& context, ProblemData& problem, const Observer& observer) {
  if (problem.switching) problem = withBothForms(std::move(problem));
  if (!isSwitched(problem)) return solveByAnyRoute(context, problem, observer);
  const bool hasEvents = !problem.switching->events.empty();
  if (context.options.fixesMesh()) {
    if (!hasEvents) return solveByAnyRoute(context, problem, observer);
    throw std::invalid_argument(
        "Events need steps that the solver chooses. Give a tolerance, and no \"Intervals\" or \"Mesh\".");
  }
  if (hasEvents && (!isInitialValueProblem(problem) || problem.backward != problem.mirrored))
    throw std::invalid_argument(
        "Events need an initial-value problem, with all conditions at the interval's start.");
  checkLongestStep(problem, context.options);
  if (isInitialValueProblem(problem)) {
    Attempt attempt = solveSwitched(context, observer);
    // Only equations that choose their branches themselves show on which side of a jump a condition lies.
    if (!problem.switching->switches.empty() && problem.size() <= mostDenseUnknowns && attempt.x)
      problem.warnings = completed(problem, context.options, context.team).warnings;
    // Boundedness at a singular end may be the condition that is missing.
    if (hasEvents || attempt.verdict.status != Status::Underdetermined || attempt.x || attempt.history)
      return attempt;
  }
  return solvePhased(context, problem);
}

}  // namespace LSCM::Details
