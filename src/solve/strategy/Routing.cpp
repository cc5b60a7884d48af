#include "solve/strategy/Routing.hpp"

#include "solve/estimate/GlobalError.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/setup/SquareSystems.hpp"
#include "solve/shifted/History.hpp"
#include "solve/strategy/ShiftedProblem.hpp"
#include "solve/strategy/ShiftedSolve.hpp"
#include "solve/verify/Audit.hpp"

namespace LSCM::Details {

namespace {

Attempt solveSquare(const Context& context, ProblemData& problem, const Observer& observer) {
  if (goesThroughShifted(problem, context.options)) {
    if (std::optional<Attempt> shifted = solveShifted(context, observer)) return std::move(*shifted);
  }
  context.meter.work.shiftedSolver.clear();
  context.meter.work.intervals = 0;
  problem = completed(problem, context.options, context.team);
  return solveProblem(context, observer);
}

/// Sets `delivered` if the observer gets a step, and `refuted` if the only solution fails the audit.
Attempt solveAudited(const Context& context, ProblemData& problem, const Observer& observer, bool& delivered,
                     bool& refuted) {
  Audit audit(context);
  const auto see = [&audit](const Attempt& part) {
    if (part.x) audit.see(*part.x);
    if (part.history) audit.see(part.history->asPiecewise());
  };
  Observer auditing;
  if (observer.step) {
    auditing.step = [&](Attempt step) {
      see(step);
      delivered = true;
      return observer.step(std::move(step));
    };
  }
  if (observer.restart) {
    auditing.restart = [&] {
      audit.forget();
      observer.restart();
    };
  }
  Attempt attempt = solveSquare(context, problem, auditing);
  context.team.together([&] { see(attempt); });
  // Without an estimate, only what no discretisation explains is a miss.
  const double error =
      attempt.errors.empty()
          ? attempt.largestError.value_or(std::max(plainResidual, attempt.residual.value_or(0)))
          : attempt.error();
  std::optional<Verdict> miss = audit.verdict(error);
  if (!miss) return attempt;
  refuted = problem.isLinear() && attempt.verdict.status == Status::Solved;
  return Attempt(std::move(*miss), attempt.findings);
}

}  // namespace

Attempt solveByAnyRoute(const Context& context, ProblemData& problem, const Observer& observer) {
  if (!Audit::isNeeded(problem)) return solveSquare(context, problem, observer);
  std::optional<std::pair<Attempt, ProblemData>> best;
  bool delivered = false;
  for (const ProblemData& choice : squareSystems(problem, context.team)) {
    if (delivered && !observer.restart) break;
    if (std::exchange(delivered, false)) context.meter.peers().together(observer.restart);
    problem = choice;
    bool refuted = false;
    Attempt attempt = solveAudited(context, problem, observer, delivered, refuted);
    const Status status = attempt.verdict.status;
    if (refuted || isUsable(status)) return attempt;
    if (!best || (status == Status::Inconsistent && best->first.verdict.status != status)) {
      best = {std::move(attempt), problem};
    } else if (delivered) {
      // The observer no longer has the steps that lead to its last one.
      best->first.x.reset();
    }
    if (context.meter.isLate()) break;
  }
  problem = best->second;
  return std::move(best->first);
}

}  // namespace LSCM::Details
