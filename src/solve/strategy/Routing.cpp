#include "solve/strategy/Routing.hpp"

#include "solve/setup/Completion.hpp"
#include "solve/strategy/ShiftedProblem.hpp"
#include "solve/strategy/ShiftedSolve.hpp"

namespace LSCM::Details {

Attempt solveByAnyRoute(const Context& context, ProblemData& problem, const Observer& observer) {
  if (goesThroughShifted(problem, context.options)) {
    if (std::optional<Attempt> shifted = solveShifted(context, observer)) return std::move(*shifted);
  }
  context.meter.work.shiftedSolver.clear();
  context.meter.work.intervals = 0;
  problem = completed(problem, context.options, context.team);
  return solveProblem(context, observer);
}

}  // namespace LSCM::Details
