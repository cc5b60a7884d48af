#include "solve/estimate/GlobalError.hpp"

#include <algorithm>

#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/estimate/Defects.hpp"
#include "solve/newton/Corrector.hpp"

namespace LSCM::Details {
namespace {

/// A residual within so many roundings of its terms may be the model's own rounding error too.
constexpr double noisyRoundings = 1e3;
constexpr double mostKept = 0.999;
/// The reference has a part of the error itself, and a maximum is only sampled.
constexpr double differenceMargin = 1.25;
/// Above index 1 some errors are derivatives of the residual, which grow with the degree. The reference can
/// then keep two thirds of them, however far its residual falls.
constexpr double derivativeMargin = 3;
/// A defect is weighed against all terms of its equation, but may fall on one of its unknowns alone.
constexpr double defectMargin = 3;

/// Collective: the largest error that the defects of y away from the nodes stand for. The residual is y's.
double unseenError(Discretisation& discretisation, const Piecewise& y) {
  const Collocation& collocation = discretisation.collocation();
  const Threads threads = collocation.modelThreads();
  std::vector<double> errors(threads.count());
  collocation.team().together([&] {
    threads.split(y.range().count, DefectProbe::grain, [&](int worker, int begin, int end) {
      DefectProbe probe(collocation, discretisation.residual());
      for (int i = y.range().first + begin; i < y.range().first + end; ++i)
        errors[worker] = std::max(errors[worker], probe(y, i).error);
    });
  });
  return collocation.team().max(largest(errors));
}

}  // namespace

std::vector<double> estimateErrors(const Context& context, const Piecewise& x, const Arithmetic& arithmetic) {
  const Options options = context.options.withDefaultScheme();
  const Context own = context.with(options);
  const int degree = x.space().degree() + enrichment;
  own.checkSize(x.mesh().intervals(), degree, options.isSparse());
  Discretisation richer(own, std::make_shared<Mesh>(x.mesh()), degree);
  Piecewise reference = richer.collocation().zero();
  changeDegree(x, reference);
  const auto residualOf = [&](const Piecewise& y) {
    richer.evaluate(y, arithmetic.precision());
    return richer.residualNorm();
  };
  const Piecewise start = reference;
  shake(reference, unitOf(arithmetic.precision()));
  const Correction correction =
      Corrector(richer).correct(reference, arithmetic.refining(), Efforts::comparison);
  if (correction.failure) return std::vector<double>(context.problem.size(), infinity);
  // The difference is the error only if the reference is far better. If it keeps most of the residual, it
  // keeps as much of the error.
  const double before = residualOf(start);
  const double rounding = noisyRoundings * unitOf(arithmetic.precision()) * richer.collocation().termNorm();
  const double after = residualOf(reference);
  const double kept = before > std::max(noisyResidual, rounding) ? std::min(after / before, mostKept) : 0;
  const double margin = context.options.gradedWeights ? derivativeMargin : 1;
  // So does a step that was too long to be taken.
  std::vector<double> errors(context.problem.size(), correction.rounding >= 1 ? correction.rounding : 0);
  const std::vector<double> floors = context.toleranceFloors();
  const Threads& threads = context.team.threads();
  std::vector<std::vector<double>> parts(threads.count(), errors);
  threads.split(x.range().count, lightGrain, [&](int worker, int begin, int end) {
    for (int i = x.range().first + begin; i < x.range().first + end; ++i)
      compareInterval(x.space(), x.on(i), reference.space(), reference.on(i), floors, parts[worker]);
  });
  for (const std::vector<double>& part : parts)
    std::transform(part.begin(), part.end(), errors.begin(), errors.begin(), worst<double>);
  context.team.max(errors);
  for (double& error : errors) error *= margin / (1 - kept);
  // A layer beyond the outer nodes of both solutions is missing from their difference.
  if (const double unseen = defectMargin * unseenError(richer, reference); unseen > largest(errors))
    for (double& error : errors) error += unseen;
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
    const double error =
        differenceMargin * richer.magnitude(difference.data(), j) + epsilon * space.magnitude(c, j);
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
