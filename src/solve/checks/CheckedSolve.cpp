#include "solve/checks/CheckedSolve.hpp"

#include <numeric>

#include "analysis/Survey.hpp"
#include "solve/adapt/Adaptation.hpp"
#include "solve/checks/Conditioning.hpp"
#include "solve/checks/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// The structure along a nonlinear solution.
Structure surveyed(const Context& context, Analyser& analyser, int intervals) {
  const ProblemData& problem = context.problem;
  const Survey found = survey(analyser, problem.begin, problem.end, surveySamples(problem, intervals));
  if (!found.isRegular()) throw notRegular(false);
  reportStructure(context.report, *found.structure, problem.begin);
  if (found.singularAt) throw rankChangeAt(*found.singularAt);
  if (found.closeAt) warnOfCloseRank(context.report, *found.closeAt);
  return *found.structure;
}

/// A surplus condition is missed by no more than the error of x. Throws if a far better solution misses it
/// too.
void confirm(const Context& context, const Selection& selection, const Piecewise& x) {
  const Options options = context.options.plain().withTolerance(1e-4 * context.options.relativeTolerance);
  const ProblemData problem = conditioned(context.problem, selection, x, context.team);
  Report report;
  std::optional<Piecewise> better;
  try {
    better = adapt({problem, options, context.team, report}, context.report.index.value_or(3), x);
  } catch (const Failure&) {
    return;
  }
  if (auto failure = contradiction(context, selection, *better, report.errorEstimates))
    throw Failure(*failure);
}

}  // namespace

int surveySamples(const ProblemData& problem, int intervals) {
  return (problem.size() > 40 ? 5 : 16) + intervals / 400;
}

Found solveChecked(const Context& context, const WholeSolve& solve, std::optional<Structure> structure,
                   std::optional<Piecewise> start) {
  const ProblemData& problem = context.problem;
  Report& report = context.report;
  Selection selection;
  selection.active.resize(problem.conditions.size());
  std::iota(selection.active.begin(), selection.active.end(), 0);
  if (!context.options.checks) return {solve(context, start), selection.active};

  const bool linear = problem.model->isLinear();
  Analyser analyser(problem, context.team, context.floors());
  Piecewise x = start ? *start : coarseGuess(context);
  // At a mere guess, a condition can look idle that is not. So all are kept unless there are too many or too
  // few.
  if (structure && structure->regular &&
      (problem.isLinear() || length(problem.conditions) != structure->freedom())) {
    analyser.follow(x, 0);
    selection = assess(context, analyser, *structure, x, 0, {}, true).value_or(selection);
  }

  for (int round = 0;; ++round) {
    const ProblemData own = conditioned(problem, selection, x, context.team);
    std::optional<Failure> failure;
    try {
      x = solve(context.with(own), start);
      if (report.status == Status::Solved && report.errorEstimate)
        failure = unmetCondition(context.with(own), x, *report.residual);
    } catch (const Failure& caught) {
      failure = caught;
    }
    if (failure && !problem.isLinear()) {
      if (structure && structure->regular && length(problem.conditions) < structure->freedom()) {
        reportStructure(report, *structure, problem.begin);
        throw underdetermined(context, selection);
      }
      throw Failure(*failure);
    }
    const double error = 10 * report.errorEstimate.value_or(report.residual.value_or(0));
    analyser.follow(x, std::min(error, 10 * report.residual.value_or(0)));
    if (!linear) structure = surveyed(context, analyser, x.mesh().intervals());
    if (!structure || !structure->regular) {
      if (failure) throw Failure(*failure);
      break;
    }
    if (problem.isLinear() && !failure && isInitialValueProblem(problem)) break;
    const Selection next =
        assess(context, analyser, *structure, x, error, selection.active, false).value_or(selection);
    const bool settled = next.isLike(selection) || round == 2;
    if (settled && failure) throw Failure(*failure);
    selection = next;
    if (settled) break;
    start = problem.isLinear() ? std::nullopt : std::optional(x);
    if (problem.isLinear()) x = coarseGuess(context);
  }

  if (auto failure = contradiction(context, selection, x, report.errorEstimates)) throw Failure(*failure);
  if (contradiction(context, selection, x)) confirm(context, selection, x);
  if (!selection.missing.empty()) throw underdetermined(context, selection);
  return {std::move(x), selection.active};
}

}  // namespace LSCM::Details
