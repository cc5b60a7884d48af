#include "solve/adapt/Estimate.hpp"

#include <algorithm>
#include <numeric>

#include "base/Failure.hpp"
#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/MeshSolve.hpp"
#include "solve/adapt/LocalError.hpp"

namespace LSCM::Details {

std::vector<double> estimateErrors(const Context& context, const Piecewise& x, Refinement refinement) {
  const Options options = context.options.plain();
  const Context plain = context.with(options);
  const int degree = x.space().degree() + enrichment;
  plain.checkSize(x.mesh().intervals(), degree, options.isSparse());
  Discretisation richer(plain, std::make_shared<Mesh>(x.mesh()), degree);
  Piecewise better = richer.collocation().zero();
  changeDegree(x, better);
  std::vector<double> errors(context.problem.size());
  try {
    solveOnMesh(richer, better, {refinement == Refinement::None ? Refinement::Working : refinement, 0, 12});
  } catch (const Failure&) {
    errors.assign(errors.size(), infinity);
  }
  for (int i = better.range().first; i < better.range().end(); ++i)
    compareInterval(x.space(), x.on(i), better.space(), better.on(i), richer.collocation().weighting().floors,
                    errors);
  context.team.max(errors);
  return errors;
}

double largest(const std::vector<double>& errors) {
  return std::accumulate(errors.begin(), errors.end(), 0.0, worst<double>);
}

void judgeTolerance(const Context& context, const std::vector<double>& errors, const std::string& obstacle) {
  Report& report = context.report;
  const double tolerance = context.options.relativeTolerance;
  const double error = largest(errors);
  report.errorEstimates = errors;
  report.errorEstimate = error;
  const std::string figure = concat(
      context.options.globalEstimate ? "The estimated error is "
                                     : "The estimate is local, and does not show how errors add up. It is ",
      rounded(error));
  if (error <= tolerance) {
    report.status = Status::Solved;
    report.message = concat(figure, ", within the tolerance of ", tolerance, ".");
    return;
  }
  report.status = Status::Inaccurate;
  const std::string& name =
      context.problem.names[std::max_element(errors.begin(), errors.end()) - errors.begin()];
  report.message = concat(figure, " in ", name, ", above the tolerance of ", tolerance, ". ", obstacle);
}

}  // namespace LSCM::Details
