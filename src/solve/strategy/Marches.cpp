#include "solve/strategy/Marches.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/Text.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/step/March.hpp"
#include "solve/strategy/Repair.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// The global error is often a hundred times the local one. At a high order a margin for that costs a third
/// more steps, which is far less than a second run. A run that cannot be repeated keeps a wider one.
constexpr double localFraction = 3e-3;
constexpr double onlyRunFraction = 1e-4;
/// A run in double precision would have to be repeated below this tolerance, or within this factor of the
/// rounding errors of a single step.
constexpr double extendedTolerance = 1e-12;
constexpr double roundingMargin = 30;
/// Given steps without a tolerance are solved to this.
constexpr double givenStepTolerance = 1e-12;

}  // namespace

Marches::Marches(const Context& context, int index, const Observer& observer)
    : context_(context), index_(index), observer_(observer) {}

Plan Marches::plan(std::shared_ptr<const Mesh> mesh) const {
  const Options& options = context_.options;
  Plan plan(Route::March);
  plan.mostSteps = mesh ? mesh->intervals() : options.mostIntervals;
  Stepping& stepping = plan.stepping = steppingFor(
      context_, index_, isRepeatable() || !options.globalEstimate ? localFraction : onlyRunFraction);
  if (options.relativeTolerance < std::max(extendedTolerance, roundingMargin * amplifiedRounding(index_)))
    stepping.arithmetic.raise();
  if (mesh && !options.toleranceGiven) {
    stepping.estimates = false;
    stepping.tolerance = givenStepTolerance;
  }
  stepping.mesh = std::move(mesh);
  return plan;
}

Outcome Marches::run(const Plan& plan) {
  const Context own = context_.alone();
  Outcome outcome{plan, {}};
  std::unique_ptr<Stepper> stepper;
  std::optional<Verdict> failure;
  if (!start_) {
    const TimeFunction guess = guessNearStart(context_);
    context_.team.together([&] { start_ = findStart(own, guess, plan.stepping); });
    const auto& [first, inspection] = start_->verified;
    if (!first.x) return {plan, first};
    if (!inspection.selection->missing.empty())
      return {plan,
              Attempt(underdetermined(own.problem, *inspection.selection, first.findings), first.findings)};
    stepper = std::move(start_->stepper);
    conditioned_ = stepper->context().problem;
  } else {
    const Piecewise& first = *start_->verified.attempt.x;
    context_.team.together([&] {
      stepper = std::make_unique<Stepper>(own, conditioned_, plan.stepping);
      failure = stepper->proposeFirst(asGuess(first), first.mesh().width(0));
    });
    if (failure) return {plan, Attempt(*failure)};
    if (const auto& structure = start_->verified.inspection.structure) stepper->watchFrom(*structure);
  }

  const Attempt& first = start_->verified.attempt;
  restartObserver();
  StepObserver observe;
  if (observer_.step) {
    observe = [&](Piecewise x) {
      Attempt step({}, first.findings);
      step.x = std::move(x);
      return observer_.step(std::move(step));
    };
  }
  const long long mostSteps = plan.stepping.mesh
                                  ? plan.mostSteps
                                  : std::min<long long>(plan.mostSteps, context_.options.mostIntervals);
  outcome.march = march(*stepper, mostSteps, observe);
  outcome.run = ++runs_;
  outcome.attempt = std::exchange(outcome.march.attempt, {});
  outcome.attempt.findings = first.findings;
  outcome.attempt.active = first.active;
  outcome.attempt.repairedVector = first.repairedVector;
  if (outcome.march.timedOut) throw TimeIsUp{std::make_shared<Attempt>(std::move(outcome.attempt))};
  judge(outcome);
  return outcome;
}

void Marches::judge(Outcome& outcome) const {
  Attempt& attempt = outcome.attempt;
  const Stepping& stepping = outcome.march.stepping;
  if (outcome.march.growth.isHidden()) attempt.findings.warnings.emplace_back(hiddenGrowth);
  const bool estimated = !stepping.mesh || context_.options.toleranceGiven;
  if (!estimated) attempt.errors.clear();
  if (outcome.march.endedEarly) return;
  const March& run = outcome.march;
  const std::string obstacle = stepping.mesh ? fixedObstacle
                               : run.leaptAt ? concat("An algebraic unknown has an infinite slope near t = ",
                                                      roundedTime(*run.leaptAt), ", which no step resolves.")
                               : !isRepeatable() ? onlyRunObstacle
                               : run.metRounding ? roundingObstacle
                                                 : sensitiveObstacle;
  attempt.unresolved = !estimated && *attempt.residual > plainResidual * std::sqrt(context_.problem.size());
  attempt.verdict =
      estimated ? judgeErrors(context_, attempt.errors, obstacle) : unjudged(attempt.unresolved);
  const Options& options = context_.options;
  if (attempt.verdict.status == Status::Inaccurate && stepping.index >= 2 &&
      (options.initialStep || options.longestStep < infinity))
    attempt.verdict.message +=
        " Short steps amplify rounding errors, so try a longer \"Initial Step\" or \"Maximum Step\".";
  if (outcome.march.stopped) attempt.verdict.message += stoppedAt(attempt.x->mesh().end());
}

void Marches::restartObserver() {
  if (observer_.step && runs_ > 0) context_.meter.peers().together(observer_.restart);
}

void Marches::deliver(Outcome& outcome) {
  if (!observer_.step || outcome.run == runs_) return;
  if (outcome.plan.route == Route::March) {
    outcome = run(outcome.plan);
  } else {
    restartObserver();
  }
}

}  // namespace LSCM::Details
