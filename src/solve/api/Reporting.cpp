#include "solve/api/Reporting.hpp"

#include "base/LongDouble.hpp"
#include "base/Text.hpp"
#include "solve/setup/Mirror.hpp"
#include "solve/shifted/History.hpp"

namespace LSCM::Details {

Report makeReport(const ProblemData& problem, const Options& options, const Attempt& attempt,
                  const Work& work) {
  const Findings& findings = attempt.findings;
  Report report;
  report.status = attempt.verdict.status;
  report.message = attempt.verdict.message;
  Findings all = findings;
  all.warn(problem.warnings);
  report.warnings = all.warnings;
  if (attempt.unresolved && attempt.residual && report.status == Status::Solved && attempt.errors.empty()) {
    report.warnings.push_back(concat("The fixed mesh does not resolve the solution: the residual is ",
                                     rounded(*attempt.residual),
                                     ". Refine it, or give a tolerance in its place."));
  }
  if (report.status == Status::Inaccurate && extendedEpsilon() >= epsilon && !problem.hasQuadrupleResidual &&
      !problem.host) {
    report.warnings.emplace_back(
        "On this system long double is no wider than double, which costs about three digits where rounding "
        "errors are the limit. LSCM::quadrupleModel wins them back.");
  }
  if (findings.closeRankAt) {
    report.warnings.push_back(concat("A rank decision is close near t = ", roundedTime(*findings.closeRankAt),
                                     ": a slightly different model has another index."));
  }
  if (const std::optional<int> degree = options.givenDegree(); degree && degree < findings.index) {
    report.warnings.push_back(concat("Degree ", *degree, " is too low to converge at index ", *findings.index,
                                     ". The order is the degree minus the index, plus one."));
  }
  report.index = findings.index;
  if (findings.freedom) report.degreesOfFreedom = *findings.freedom - problem.integrals;

  long long intervals = work.intervals;
  report.degree = work.degree;
  report.reached = work.reached;
  if (attempt.x) {
    const Mesh& mesh = attempt.x->mesh();
    report.reached = mesh.end();
    if (mesh.begin() == problem.begin) {
      intervals = mesh.intervals();
      report.degree = attempt.x->space().degree();
    }
  }
  if (attempt.history) report.reached = attempt.history->mesh().end();
  if (report.reached) {
    report.errorEstimates = attempt.errors;
    report.errorEstimate = attempt.errors.empty() ? attempt.largestError : attempt.error();
    report.residual = attempt.residual;
  }
  report.intervals = static_cast<int>(std::min<long long>(intervals, std::numeric_limits<int>::max()));
  if (intervals > 0) {
    const long long m = problem.size();
    report.rows = intervals * m * (work.isSquare ? report.degree : options.nodesFor(report.degree)) +
                  length(problem.conditions);
    report.columns = intervals * (m * report.degree + length(problem.differentiated));
  }
  if (!work.shiftedSolver.empty()) {
    const long long square = work.intervals - work.leastSquaresSteps;
    report.shifted = {work.shiftedSolver,  square,         work.leastSquaresSteps,
                      work.evaluations,    work.jacobians, work.linearIterations,
                      work.innerIterations};
    report.rows =
        problem.size() * (square * report.degree + work.leastSquaresSteps * options.nodesFor(report.degree)) +
        length(problem.conditions);
    report.columns = intervals * (1LL * problem.size() * report.degree + work.differentiated);
  }
  report.events = attempt.events;
  for (Firing& firing : report.events) firing.t = problem.shown(firing.t);
  report.factorisations = work.factorisations;
  report.iterations = work.iterations;
  report.seconds = work.seconds;
  report.message = inUsersTime(problem, report.message);
  for (std::string& warning : report.warnings) warning = inUsersTime(problem, warning);
  if (report.reached) {
    // A whole solution reaches the end that the user has stated, whichever way it was found.
    const bool opposed = problem.backward != problem.mirrored;
    report.reached = problem.shown(opposed && attempt.x && *report.reached == problem.end ? problem.begin
                                                                                          : *report.reached);
  }
  return report;
}

}  // namespace LSCM::Details
