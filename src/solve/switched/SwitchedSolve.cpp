#include "solve/switched/SwitchedSolve.hpp"

#include <algorithm>

#include "solve/setup/Applicability.hpp"
#include "solve/shifted/History.hpp"
#include "solve/step/March.hpp"
#include "solve/strategy/Fallbacks.hpp"
#include "solve/strategy/Marches.hpp"
#include "solve/strategy/ShiftedProblem.hpp"
#include "solve/switched/SwitchedMarch.hpp"

namespace LSCM::Details {
namespace {

/// Where the errors leave it open whether a function has crossed, the local tolerance falls by this factor,
/// down to the rounding errors.
constexpr double doubtTightening = 1e-4;
constexpr double tightest = 1e-14;

/// The runs of one initial-value problem.
class SwitchedSolve {
 public:
  SwitchedSolve(const Context& context, const Observer& observer, bool shifted)
      : context_(context), observer_(observer), course_(context, shifted) {
    const std::vector<Event>& events = course_.switching->events;
    const bool handles =
        std::any_of(events.begin(), events.end(), [](const Event& event) { return bool(event.handler); });
    isWatched_ = observer.step || handles;
    ProblemData& problem = course_.problem;
    problem.hasExtendedResidual = !problem.host && offers(Precision::Extended, problem, course_.team);
    problem.hasQuadrupleResidual = !problem.host && offers(Precision::Quadruple, problem, course_.team);
  }

  Attempt solve() {
    const Context own = course_.context();
    Observer watcher{nullptr, observer_.restart};
    if (isWatched_) watcher.step = [](const Attempt& /*step*/) { return true; };
    Outcome best{Plan(Route::March), {}};
    try {
      best = pursue({own, isRepeatable()}, Marches(own, 1, watcher).plan(nullptr),
                    [this](const Plan& plan) { return runUntilSure(plan); });
      if (isWatched_ && best.run != runs_) best = run(best.plan);
    } catch (const TimeIsUp& late) {
      if (late.reached) best.attempt = std::move(*late.reached);
      const std::optional<Piecewise>& x = best.attempt.x;
      best.attempt.verdict = outOfTime(own.options, x ? std::optional(x->mesh().end()) : std::nullopt);
    }
    best.attempt.findings =
        withIdleOptions(own.options, own.problem, course_.shifted ? Delivery::ShiftedSteps : Delivery::Steps,
                        best.attempt.findings);
    return forUser(std::move(best.attempt));
  }

  bool isRepeatable() const { return !isWatched_ || observer_.restart; }
  /// Tells the host that what it has seen is void.
  void restartObserver() {
    if (std::exchange(hasShown_, false) && isWatched_) context_.meter.peers().together(observer_.restart);
  }

 private:
  Outcome runUntilSure(Plan plan) {
    Outcome outcome = run(plan);
    while (hasDoubts_ && isRepeatable() && !outcome.march.endedEarly && !outcome.march.stopped &&
           plan.stepping.tolerance > tightest) {
      plan.stepping.tolerance = std::max(doubtTightening * plan.stepping.tolerance, tightest);
      if (plan.stepping.tolerance < amplifiedRounding(outcome.march.stepping.index + 1))
        plan.stepping.arithmetic.raise();
      Outcome sharper = run(plan);
      if (sharper.march.endedEarly) break;
      outcome = std::move(sharper);
    }
    return outcome;
  }

  Outcome run(const Plan& plan) {
    restartObserver();
    Meter& meter = context_.meter;
    const Horizon horizon{course_.problem.end, course_.problem.span()};
    SwitchedMarch march(course_, plan.stepping);
    kept_.clear();
    steps_ = meter.work.leastSquaresSteps = 0;
    limit_.reset();
    dismissed_ = false;
    const bool timedOut = !repeatInTime(meter, [&] { return takeStep(march, horizon, plan.mostSteps); });

    Outcome outcome{plan, {}, nullptr, march.description(), ++runs_};
    Attempt& attempt = outcome.attempt = march.attempt(!isRepeatable()             ? onlyRunObstacle
                                                       : outcome.march.metRounding ? roundingObstacle
                                                                                   : sensitiveObstacle);
    if (!kept_.empty()) attempt.x = joinedAcrossModes(kept_.begin(), kept_.end());
    attempt.events = march.events().fired();
    attempt.discrete = march.events().timeline();
    if (limit_) attempt.verdict = *limit_;
    if (dismissed_) attempt.verdict.message += stoppedAt(march.time());
    outcome.march.endedEarly |= limit_.has_value();
    outcome.march.stopped = dismissed_;
    outcome.march.steps = steps_;
    hasDoubts_ = march.hasDoubts();
    if (timedOut) throw TimeIsUp{std::make_shared<Attempt>(std::move(attempt))};
    return outcome;
  }

  /// Returns whether another one is to follow.
  bool takeStep(SwitchedMarch& march, const Horizon& horizon, long long mostSteps) {
    std::optional<Step> step = march.step(horizon);
    if (!step && march.hasStopped() && kept_.empty()) step = instantAt(*march.outset(), horizon);
    if (!step) return false;
    Work& work = context_.meter.work;
    work.intervals = ++steps_;
    work.leastSquaresSteps = std::min(work.leastSquaresSteps, steps_);
    work.degree = step->degree;
    work.reached = step->end;
    if (observer_.step) kept_.clear();
    kept_.push_back(std::move(*step));
    hasShown_ = true;
    if (course_.largest(bytesOfSteps(kept_.size(), kept_.back()) / context_.memory()) > 1)
      limit_ = stepsFillMemory(march.time());
    if (steps_ >= std::min<long long>(mostSteps, context_.options.mostIntervals) &&
        march.time() < horizon.end)
      limit_ = tooManySteps(context_.options, march.time());
    if (observer_.step) {
      Attempt shown({}, march.findings());
      shown.x = joinedAcrossModes(kept_.begin(), kept_.end());
      shown.discrete = {{kept_.back().begin}, {course_.switching->values()}};
      shown = forUser(std::move(shown));
      dismissed_ = !observer_.step(std::move(shown));
    }
    return !dismissed_ && !limit_ && !march.failure() && !march.hasStopped();
  }

  /// The solution of a run that an event stops at its start.
  static Step instantAt(const Outset& outset, const Horizon& horizon) {
    const auto space = std::make_shared<Space>(length(outset.x), std::vector<int>(), 1, std::vector<int>());
    return {outset.t, outset.t + sameInstant(outset.t, horizon.span), space, 1, outset.x};
  }

  /// Where each rank has only its own unknowns, the solution is a history.
  Attempt forUser(Attempt attempt) const {
    const ProblemData& problem = course_.problem;
    if (!attempt.x || !problem.host || !course_.shifted) return attempt;
    attempt.history = historyForUser(
        problem, std::make_shared<History>(course_.share, *std::exchange(attempt.x, std::nullopt)));
    return attempt;
  }

  const Context& context_;
  const Observer& observer_;
  Course course_;
  bool isWatched_ = false;  ///< by a monitor or by handlers
  bool hasShown_ = false;
  int runs_ = 0;

  // Of the last run.
  Steps kept_;
  long long steps_ = 0;
  std::optional<Verdict> limit_;
  bool dismissed_ = false;
  bool hasDoubts_ = false;
};

}  // namespace

Attempt solveSwitched(const Context& context, const Observer& observer) {
  const ProblemData& problem = context.problem;
  const Options& options = context.options;
  if (goesThroughShifted(problem, options)) {
    SwitchedSolve shifted(context, observer, true);
    Attempt attempt = shifted.solve();
    // The dense solvers have more ways to a start, and sharper diagnoses.
    if (attempt.verdict.status == Status::Solved || !hasQuickOtherRoute(problem, options) ||
        !shifted.isRepeatable() || context.meter.isLate())
      return attempt;
    shifted.restartObserver();
    context.meter.work.shiftedSolver.clear();
  }
  return SwitchedSolve(context, observer, false).solve();
}

}  // namespace LSCM::Details
