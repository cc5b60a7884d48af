#include "solve/strategy/Fallbacks.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace LSCM::Details {
namespace {

using Remedy = std::optional<Plan>;

/// The outcomes so far.
struct Outcomes {
  Outcome best;
  int uses = 0;      ///< of the fallback at hand
  int setbacks = 0;  ///< its outcomes that did not replace the best
  /// Of the one that the best replaced, if this fallback found it.
  double errorBefore = infinity;
  Precision precisionBefore = Precision::Working;
  std::optional<double> endBefore = std::nullopt;
};

bool endsSingular(const Outcome& outcome) { return outcome.attempt.verdict.status == Status::Singular; }
bool isWhole(const Outcome& outcome) { return outcome.attempt.x && !outcome.march.endedEarly; }

bool canRunAgain(const Situation& situation, const Outcome& outcome) {
  return outcome.plan.route == Route::March && situation.repeatable && !outcome.plan.stepping.mesh &&
         !outcome.march.stopped;
}

/// A run that needs far more steps than the last is chasing noise.
Plan again(const Outcome& outcome, long long spareSteps) {
  constexpr long long stepFactor = 20;
  Plan plan = outcome.plan;
  plan.stepping = outcome.march.stepping;
  plan.mostSteps = stepFactor * outcome.march.steps + spareSteps;
  return plan;
}

// The remedies. Each returns its next plan, or nothing if it does not apply.

/// The guess may lie where the linearisation is singular, or on a branch that a surplus condition rules out.
/// A fit of all conditions at once gives a better one. No fit leaves a point where the slope is infinite or
/// zero.
Remedy relaxGuess(const Situation& situation, const Outcomes& history) {
  constexpr std::array approaches{Approach::Relaxed, Approach::Above, Approach::Below};
  const Context& context = situation.context;
  if (history.best.plan.route != Route::Start || history.best.attempt.x || context.problem.isLinear() ||
      !context.options.checks || context.problem.large || history.uses == length(approaches) ||
      (history.uses > 0 && history.best.attempt.verdict.status == Status::Inconsistent))
    return std::nullopt;
  Plan plan = history.best.plan;
  if (plan.approach == Approach::Plain) plan.special = !history.best.start || !history.best.start->stepper;
  if (history.uses > 0 && !plan.special) return std::nullopt;
  plan.approach = approaches[history.uses];
  return plan;
}

/// A sparse solver loses rank if the unknowns' sizes are misjudged by many orders. The block QR finds them.
Remedy pilotWithBlockQr(const Situation& situation, const Outcomes& history) {
  const Context& context = situation.context;
  if (history.best.plan.route != Route::Adapt || history.best.plan.pilot || !endsSingular(history.best) ||
      !context.options.isSparse() || context.problem.large || history.uses > 0)
    return std::nullopt;
  Plan plan(Route::Adapt);
  plan.pilot = context.options.withBlockQr();
  return plan;
}

/// A coarse mesh must not cause a verdict, so a solve to the tolerance has the last word. It also gives a
/// better start, and the sizes of a solution that grows by many orders.
Remedy pilotToTolerance(const Situation& situation, const Outcomes& history) {
  constexpr double loosestTolerance = 1e-6;
  const Context& context = situation.context;
  const Options& options = context.options;
  const Attempt& attempt = history.best.attempt;
  const bool helps = attempt.x
                         ? attempt.unresolved && isInitialValueProblem(context.problem) && options.scaling
                         : options.checks || !context.problem.isLinear();
  if (history.best.plan.route != Route::FixedMesh || history.best.plan.pilot || context.problem.large ||
      !helps)
    return std::nullopt;
  Plan plan(Route::FixedMesh);
  plan.pilot = pilotOptions(options, std::min(loosestTolerance, options.relativeTolerance), true);
  return plan;
}

/// Steps short enough for the growth, and absolute tolerances below what it amplifies.
Remedy followGrowth(const Situation& situation, const Outcomes& history) {
  constexpr long long spareSteps = 5000;
  const Growth& growth = history.best.march.growth;
  if (!canRunAgain(situation, history.best) || !growth.isHidden() || history.uses > 0) return std::nullopt;
  Plan plan = again(history.best, spareSteps);
  plan.stepping.longestStep = std::min(plan.stepping.longestStep, growth.longestStep());
  plan.stepping.floorFactor = growth.floorFactor();
  return plan;
}

/// A loose run can stray from the solution, and end where that does not. The end is believed once two runs
/// agree on it, or the tolerance is near the rounding errors.
Remedy confirmEnd(const Situation& situation, const Outcomes& history) {
  constexpr double sameEnd = 1e-3;
  constexpr double tightening = 1e-3;
  constexpr double tightEnough = 1e-11;
  constexpr double tightest = 1e-13;
  const Outcome& best = history.best;
  if (!canRunAgain(situation, best) || !endsSingular(best) || best.march.stepping.tolerance < tightEnough)
    return std::nullopt;
  if (history.endBefore && best.attempt.x) {
    const double end = best.attempt.x->mesh().end();
    if (std::abs(end - *history.endBefore) <= sameEnd * (end - situation.context.problem.begin))
      return std::nullopt;
  }
  Plan plan = again(best, situation.context.options.mostIntervals);
  plan.stepping.tolerance = std::max(tightening * plan.stepping.tolerance, tightest);
  return plan;
}

/// The global error follows the local tolerance, down to the rounding errors. Then only precision helps.
Remedy tightenSteps(const Situation& situation, const Outcomes& history) {
  constexpr int mostUses = 5;
  constexpr long long spareSteps = 200;
  constexpr double margin = 0.1;
  constexpr double deepestTightening = 1e-5;
  const Outcome& best = history.best;
  const Context& context = situation.context;
  const double miss = best.attempt.error() / context.options.relativeTolerance;
  if (!canRunAgain(situation, best) || !isWhole(best) || miss <= 1 || best.march.leaptAt ||
      history.uses == mostUses)
    return std::nullopt;

  Plan plan = again(best, spareSteps);
  Stepping& stepping = plan.stepping;
  // What counts is how the run began, since the precision may have risen only near its end.
  const Arithmetic& began = best.plan.stepping.arithmetic;
  const bool stalled = history.setbacks > 0 || (best.attempt.error() > history.errorBefore / 2 &&
                                                began.precision() == history.precisionBefore);
  const bool atFloor = best.march.atFloor || stalled;
  if (!began.canRaise() && (atFloor || stepping.tolerance < margin * epsilon)) return std::nullopt;
  stepping.tolerance *= std::clamp(margin / miss, deepestTightening, margin);
  if (atFloor || stepping.tolerance < amplifiedRounding(stepping.index)) stepping.arithmetic.raise();
  return plan;
}

/// At a high index the end of a step is its weakest part, and a solve of all intervals at once can do better.
/// It is tried where it is cheap: on a short linear problem.
Remedy solveAtOnce(const Situation& situation, const Outcomes& history) {
  constexpr long long mostSteps = 200;
  const Outcome& best = history.best;
  const Context& context = situation.context;
  if (!canRunAgain(situation, best) || best.attempt.verdict.status != Status::Inaccurate ||
      !context.problem.looksLinear || context.problem.large || best.march.steps > mostSteps)
    return std::nullopt;
  // Long intervals would damp a growing mode again, unseen.
  if (best.march.growth.isHidden() || best.march.stepping.floorFactor < 1) return std::nullopt;
  return Plan(Route::Adapt);
}

// When a new outcome replaces the best.

bool always(const Outcome& /*next*/, const Outcome& /*best*/) { return true; }

/// Of failures, a contradiction says most, and a singular guess least.
bool ifItSaysMore(const Outcome& next, const Outcome& best) {
  constexpr std::array order{Status::Singular, Status::NotConverged, Status::Inconsistent, Status::Solved};
  const auto place = [&order](const Outcome& o) {
    return std::find(order.begin(), order.end(), o.attempt.verdict.status);
  };
  return place(next) > place(best);
}

bool ifNoLimitEndsIt(const Outcome& next, const Outcome& /*best*/) {
  return isWhole(next) || endsSingular(next);
}

bool ifItIsMoreAccurate(const Outcome& next, const Outcome& best) {
  return next.attempt.verdict.status == Status::Inconsistent ||
         (isWhole(next) && (next.march.stopped || next.attempt.error() <= best.attempt.error()));
}

struct Fallback {
  Remedy (*remedy)(const Situation&, const Outcomes&);
  bool (*replaces)(const Outcome& next, const Outcome& best);
  /// It ends when more of its plans than this have not helped.
  int mostSetbacks;
};

/// Every fallback of a solve, in the order in which they are tried.
constexpr std::array<Fallback, 7> fallbacks{{
    {relaxGuess, ifItSaysMore, 2},
    {pilotWithBlockQr, always, 0},
    {pilotToTolerance, always, 0},
    {followGrowth, ifNoLimitEndsIt, 0},
    {confirmEnd, ifNoLimitEndsIt, 0},
    {tightenSteps, ifItIsMoreAccurate, 1},
    {solveAtOnce, ifItIsMoreAccurate, 0},
}};

}  // namespace

Outcome pursue(const Situation& situation, const Plan& plan, const Executor& execute) {
  Outcome best = execute(plan);
  for (const Fallback& fallback : fallbacks) {
    Outcomes history{std::move(best)};
    while (const Remedy remedy = fallback.remedy(situation, history)) {
      std::optional<Outcome> next;
      try {
        next = execute(*remedy);
      } catch (TimeIsUp& late) {
        if (history.best.attempt.x) late.reached = std::make_shared<Attempt>(std::move(history.best.attempt));
        throw;
      }
      ++history.uses;
      if (fallback.replaces(*next, history.best)) {
        const Attempt& before = history.best.attempt;
        history.errorBefore = before.error();
        history.precisionBefore = history.best.plan.stepping.arithmetic.precision();
        if (before.x) history.endBefore = before.x->mesh().end();
        history.best = std::move(*next);
      } else if (++history.setbacks > fallback.mostSetbacks) {
        break;
      }
    }
    best = std::move(history.best);
  }
  return best;
}

std::shared_ptr<Start> pursueStart(const Context& context, const TimeFunction& guess,
                                   const Stepping& stepping) {
  Plan first(Route::Start);
  first.stepping = stepping;
  const auto execute = [&](const Plan& plan) {
    const auto found = std::make_shared<Start>(start(context, guess, plan.stepping, plan.approach));
    return Outcome{plan, found->verified.attempt, found};
  };
  return pursue({context}, first, execute).start;
}

Options pilotOptions(const Options& options, double tolerance, bool estimates) {
  Options own = options.withDefaultScheme().withBlockQr().withTolerance(tolerance);
  own.globalEstimate = estimates;
  return own;
}

}  // namespace LSCM::Details
