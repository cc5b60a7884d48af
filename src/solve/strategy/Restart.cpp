#include "solve/strategy/Restart.hpp"

#include <algorithm>

#include "solve/setup/Completion.hpp"
#include "solve/strategy/Fallbacks.hpp"
#include "solve/strategy/Impulse.hpp"

namespace LSCM::Details {

std::shared_ptr<Start> restartFrom(const Context& context, const Stepper& stepper,
                                   const std::vector<double>& values) {
  ProblemData problem = context.problem;
  problem.begin = stepper.time();
  problem.breakpoints.clear();
  const auto inside = [&problem](double t) { return t > problem.begin && t < problem.end; };
  std::copy_if(stepper.stops().begin(), stepper.stops().end(), std::back_inserter(problem.breakpoints),
               inside);
  problem.conditions = conserving(problem, impulseInvariants(context.with(problem), values), values);
  // Where the frozen equations have another freedom than the true ones, the values themselves decide.
  if (length(problem.conditions) != stepper.watch()->freedom()) problem.conditions.clear();
  for (const int j : problem.differentiated)
    problem.conditions.push_back(nominalValue(problem, j, values[j]));
  Stepping stepping = stepper.stepping();
  stepping.initialErrors = stepper.errorsAt(stepper.time());
  return pursueStart(context.with(problem), constantGuess(values), stepping);
}

}  // namespace LSCM::Details
