#include "solve/FixedSolve.hpp"

#include <stdexcept>

#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/MeshSolve.hpp"
#include "solve/Start.hpp"
#include "solve/adapt/Estimate.hpp"
#include "solve/adapt/LocalError.hpp"

namespace LSCM::Details {
namespace {

/// Without a tolerance, only what is plainly wrong is held against a solution. Returns whether nothing is.
bool judge(Discretisation& discretisation, double rounding) {
  const Context& context = discretisation.context();
  Report& report = context.report;
  report.residual = discretisation.residualNorm();
  bool resolved = !context.options.scaling || *report.residual <= 1e-2;
  reportUnjudged(report, !resolved);
  const ConditionRows& conditions = discretisation.collocation().conditions();
  for (int row = 0; row < conditions.count(); ++row) {
    if (conditions.relativeMisfit(row) < 1e-3) continue;
    report.message += concat(" The solution misses the condition \"", context.problem.conditions[row].text,
                             "\" by ", rounded(std::abs(conditions.misfit(row))),
                             ". Refine the mesh, or raise the degree or the \"Condition Weight\".");
    if (conditions.relativeMisfit(row) > 0.25) report.status = Status::Inaccurate;
    resolved = false;
    break;
  }
  if (rounding > 1e-2) {
    report.status = Status::Inaccurate;
    report.message = concat("Rounding errors of relative size ", rounded(rounding),
                            " spoil the solution. Use fewer intervals, or Refinement = Extended.");
  }
  return resolved;
}

}  // namespace

void reportUnjudged(Report& report, bool largeResidual) {
  report.errorEstimate.reset();
  report.errorEstimates.clear();
  report.status = Status::Solved;
  report.message = "The discretisation is fixed, and the error was not estimated.";
  if (largeResidual)
    report.message += " The residual is large: the discretisation does not resolve the solution.";
}

void checkScheme(const Context& context, int index) {
  const int degree = context.degreeFor(index);
  if (context.nodesFor(degree) <= degree && index > 1) {
    throw std::invalid_argument(concat("M = ", context.nodesFor(degree),
                                       " collocation points are too few for degree N = ", degree,
                                       " at an index above 1. Use at least N + 1."));
  }
}

Fixed fixedDiscretisation(const Context& context, int index, bool sparse) {
  const Options& options = context.options;
  checkScheme(context, index);
  Fixed fixed{context.degreeFor(index), nullptr};
  context.checkSize(options.intervals.value_or(length(options.mesh) - 1), fixed.degree, sparse);
  context.team.together([&] { fixed.mesh = context.fixedMesh(); });
  return fixed;
}

Piecewise solveFixed(const Context& context, const Fixed& fixed, const std::optional<Piecewise>& start,
                     bool& resolved) {
  const Options& options = context.options;
  context.reportSize(fixed.mesh->intervals(), fixed.degree);
  context.report.errorEstimate.reset();
  context.report.errorEstimates.clear();
  std::optional<Discretisation> discretisation(std::in_place, context, fixed.mesh, fixed.degree);
  Piecewise x = discretisation->collocation().zero();
  start ? transfer(*start, context.team, x) : setGuess(context, x);
  resolved = judge(*discretisation, solveOnMesh(*discretisation, x, {options.refinement}));
  if (!options.toleranceGiven) return x;

  std::vector<double> errors(context.problem.size());
  if (options.globalEstimate) {
    discretisation.reset();
    errors = estimateErrors(context, x, options.refinement);
  } else {
    double size = 0;
    for (const LocalError& error :
         localErrors(*discretisation, x, context.report.index.value_or(3), Precision::Working))
      size = worst(size, error.size());
    errors.assign(errors.size(), context.team.max(size));
  }
  judgeTolerance(context, errors, fixedObstacle);
  return x;
}

}  // namespace LSCM::Details
