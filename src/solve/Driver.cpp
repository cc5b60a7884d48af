#include "solve/Driver.hpp"

#include <stdexcept>

#include "base/Failure.hpp"
#include "base/Text.hpp"
#include "solve/MeshSolve.hpp"
#include "solve/Start.hpp"

namespace LSCM::Details {
namespace {

/// Whether the columns of dF/dx' for the differentiated unknowns, beside those of dF/dx for the algebraic
/// ones, form a regular matrix, which shows an index of at most 1.
bool hasIndexOne(const ProblemData& problem) {
  const int m = problem.size();
  const double t = problem.begin + 0.382 * (problem.end - problem.begin);
  std::vector<double> zero(m);
  std::vector<double> f(m);
  Matrix byValue(m, m);
  Matrix bySlope(m, m);
  problem.model->linearise({1, &t, zero.data(), zero.data()}, f.data(), byValue.data(), bySlope.data());
  for (const int j : problem.differentiated)
    for (int e = 0; e < m; ++e) byValue(j, e) = bySlope(j, e);
  const std::vector<double> values = singularValues(byValue).values;
  return values.back() > 1e-14 * values.front();
}

void judge(Discretisation& discretisation, double rounding) {
  const Context& context = discretisation.context();
  Report& report = context.report;
  report.residual = discretisation.residualNorm();
  report.status = Status::Solved;
  report.message = "The discretisation is fixed, and the error was not estimated.";
  const ConditionRows& conditions = discretisation.collocation().conditions();
  for (int row = 0; row < conditions.count(); ++row) {
    if (conditions.relativeMisfit(row) < 1e-3) continue;
    const std::string miss =
        concat("The solution misses the condition \"", context.problem.conditions[row].text, "\" by ",
               rounded(conditions.misfit(row)), ".");
    if (conditions.relativeMisfit(row) < 0.25) {
      report.warnings.push_back(miss);
    } else {
      report.status = Status::Inaccurate;
      report.message = miss + " Refine the mesh, or raise the degree or the \"Condition Weight\".";
    }
  }
  if (context.options.scaling && *report.residual > 1e-2)
    report.warnings.emplace_back("The residual is large: the discretisation does not resolve the solution.");
  if (rounding > 1e-2) {
    report.status = Status::Inaccurate;
    report.message =
        concat("Rounding errors of relative size ", rounded(rounding),
               " spoil the solution. Use fewer intervals, and check that no condition is missing.");
  }
}

}  // namespace

Fixed fixedDiscretisation(const Context& context, bool sparse) {
  const Options& options = context.options;
  const int degree =
      options.degree.value_or(options.collocationPoints ? std::max(1, *options.collocationPoints - 1) : 10);
  if (!options.fixesMesh()) throw std::invalid_argument("Give the parameter \"Intervals\" or \"Mesh\".");
  context.checkSize(options.intervals.value_or(length(options.mesh) - 1), degree, sparse);
  Fixed fixed{degree, nullptr};
  context.team.together([&] {
    if (context.nodesFor(degree) <= degree && !hasIndexOne(context.problem)) {
      throw std::invalid_argument(concat("M = ", context.nodesFor(degree),
                                         " collocation points are too few for degree N = ", degree,
                                         " at an index above 1. Use at least N + 1."));
    }
    fixed.mesh = context.fixedMesh();
  });
  return fixed;
}

std::optional<Piecewise> drive(const Context& context) {
  const Fixed fixed = fixedDiscretisation(context, context.options.isSparse());
  context.reportSize(fixed.mesh->intervals(), fixed.degree);
  try {
    Discretisation discretisation(context, fixed.mesh, fixed.degree);
    Piecewise x = discretisation.collocation().zero();
    setGuess(context, x);
    judge(discretisation, solveOnMesh(discretisation, x, {context.options.refinement}));
    return x;
  } catch (const Failure& failure) {
    context.report.status = failure.status;
    context.report.message = failure.message;
    return std::nullopt;
  }
}

}  // namespace LSCM::Details
