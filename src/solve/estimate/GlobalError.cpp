#include "solve/estimate/GlobalError.hpp"

#include <algorithm>

#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/newton/Corrector.hpp"

namespace LSCM::Details {

std::vector<double> estimateErrors(const Context& context, const Piecewise& x, const Arithmetic& arithmetic) {
  const Options options = context.options.withDefaultScheme();
  const Context own = context.with(options);
  const int degree = x.space().degree() + enrichment;
  own.checkSize(x.mesh().intervals(), degree, options.isSparse());
  Discretisation richer(own, std::make_shared<Mesh>(x.mesh()), degree);
  Piecewise reference = richer.collocation().zero();
  changeDegree(x, reference);
  const bool failed =
      Corrector(richer).correct(reference, arithmetic.refining(), Efforts::comparison).failure.has_value();
  std::vector<double> errors(context.problem.size(), failed ? infinity : 0);
  const std::vector<double> floors = context.toleranceFloors();
  for (int i = reference.range().first; i < reference.range().end(); ++i)
    compareInterval(x.space(), x.on(i), reference.space(), reference.on(i), floors, errors);
  context.team.max(errors);
  return errors;
}

void compareInterval(const Space& space, const double* c, const Space& richer, const double* reference,
                     const std::vector<double>& floors, std::vector<double>& errors) {
  std::vector<double> difference(reference, reference + richer.columns());
  for (int j = 0; j < space.unknowns(); ++j) {
    for (int l = space.lowest(j); l < space.degree(); ++l)
      difference[richer.column(j, l)] -= c[space.column(j, l)];
    if (space.isDifferentiated(j)) {
      difference[richer.left(j)] -= c[space.left(j)];
      difference[richer.right(j)] -= c[space.right(j)];
    }
    // The solution is evaluated in double, which no comparison shows.
    const double error = richer.magnitude(difference.data(), j) + epsilon * space.magnitude(c, j);
    errors[j] = worst(errors[j], error / (space.leastMagnitude(c, j) + floors[j]));
  }
}

Verdict judgeErrors(const Context& context, const std::vector<double>& errors, const std::string& obstacle) {
  const auto worstPlace = std::max_element(errors.begin(), errors.end()) - errors.begin();
  return judgeError(context.options, largest(errors), context.problem.names[worstPlace], obstacle);
}

Verdict judgeError(const Options& options, double error, const std::string& name,
                   const std::string& obstacle) {
  const double tolerance = options.relativeTolerance;
  const std::string figure =
      concat(options.globalEstimate ? "The estimated error is "
                                    : "The estimate is local, and does not show how errors add up. It is ",
             rounded(error));
  if (error <= tolerance)
    return {Status::Solved, concat(figure, ", within the tolerance of ", tolerance, ".")};
  return {Status::Inaccurate,
          concat(figure, " in ", name, ", above the tolerance of ", tolerance, ". ", obstacle)};
}

Verdict unjudged(bool largeResidual) {
  return {Status::Solved,
          concat("The discretisation is fixed, and the error was not estimated.",
                 largeResidual ? " The residual is large: the discretisation does not resolve the solution."
                               : "")};
}

}  // namespace LSCM::Details
