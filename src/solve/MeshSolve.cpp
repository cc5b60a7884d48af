#include "solve/MeshSolve.hpp"

#include "base/Failure.hpp"
#include "base/Text.hpp"
#include "solve/GaussNewton.hpp"
#include "solve/LinearSolve.hpp"

namespace LSCM::Details {

double solveOnMesh(Discretisation& discretisation, Piecewise& x, const Effort& effort) {
  const Context& context = discretisation.context();
  if (context.problem.isLinear()) return solveLinear(discretisation, x, effort.refinement);

  Stopping stopping;
  stopping.precision = effort.refinement == Refinement::Extended ? Precision::Extended : Precision::Working;
  stopping.goal = effort.goal;
  stopping.mostFactorisations = effort.mostFactorisations;
  GaussNewton iteration(discretisation);
  const Piecewise start = x;
  Outcome outcome = iteration.run(x, stopping);
  if (outcome.converged) return outcome.rounding;

  x = start;
  Discretisation damped(context, discretisation.collocation().sharedMesh(), x.space().degree(),
                        Discretisation::Kind::Damped);
  const double residual = descend(damped, x, stopping.mostFactorisations);
  if (residual == infinity)
    throw Failure{Status::NotConverged, concat("The model cannot be linearised at the guess. ",
                                               outcome.reason, " Give another guess.")};
  Piecewise polished = x;
  outcome = iteration.run(polished, stopping);
  if (outcome.converged) {
    x = std::move(polished);
    return outcome.rounding;
  }
  throw Failure{Status::NotConverged,
                concat("The Gauss-Newton iteration failed at a scaled residual of ", rounded(residual), ". ",
                       outcome.reason, " Check that a solution exists, and give a guess nearer to it.")};
}

}  // namespace LSCM::Details
