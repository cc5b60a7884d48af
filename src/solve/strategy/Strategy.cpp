#include "solve/strategy/Strategy.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/mesh/FixedSolve.hpp"
#include "solve/mesh/Search.hpp"
#include "solve/setup/Applicability.hpp"
#include "solve/setup/FixedMesh.hpp"
#include "solve/strategy/Fallbacks.hpp"
#include "solve/strategy/Marches.hpp"
#include "solve/strategy/Repair.hpp"
#include "solve/strategy/SquareSolve.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// A pilot that only has to find the right branch needs no estimate, and this tolerance.
constexpr double branchTolerance = 1e-7;
/// The part before a singular point ends this fraction short of it.
constexpr double singularMargin = 1e-7;

/// One problem with one set of options.
class Strategy {
 public:
  Strategy(const Context& context, const Observer& observer, std::optional<Structure> structure)
      : context_(context),
        problem_(context.problem),
        options_(context.options),
        structure_(std::move(structure)),
        index_(indexOf(structure_, problem_)),
        marches_(context, index_, observer) {}

  /// The mesh is that of the options, if they fix one.
  Attempt solve(const std::shared_ptr<const Mesh>& mesh) {
    mesh_ = mesh;
    return solve(firstPlan());
  }

  Attempt solve(const Plan& plan) {
    Outcome best =
        pursue({context_, marches_.isRepeatable()}, plan, [this](const Plan& next) { return execute(next); });
    marches_.deliver(best);
    delivery_ = best.plan.route == Route::March ? Delivery::Steps : Delivery::WholeMesh;
    return std::move(best.attempt);
  }

  Delivery delivery() const { return delivery_; }

 private:
  Plan firstPlan() const {
    const bool initial = isInitialValueProblem(problem_);
    // The fill of a large model's factors grows with the intervals that are solved together.
    if (initial && problem_.large) return marches_.plan(mesh_);
    if (mesh_) {
      // Only marching follows a nonlinear initial-value problem along the right branch.
      const bool warm = std::all_of(problem_.guesses.begin(), problem_.guesses.end(),
                                    [](const Guess& guess) { return guess.solution != nullptr; });
      Plan plan(Route::FixedMesh);
      if (initial && !problem_.looksLinear && !warm)
        plan.pilot = pilotOptions(options_, branchTolerance, false);
      return plan;
    }
    // A linear problem without freedom carries nothing from step to step. Long intervals round less, and no
    // difficult point can end it.
    const bool withoutFreedom =
        problem_.model->isLinear() && structure_ && structure_->regular && structure_->freedom() == 0;
    if (!initial || (withoutFreedom && marches_.isRepeatable() && !options_.initialStep))
      return Plan(Route::Adapt);
    if (!options_.isSparse()) return marches_.plan(nullptr);
    // Marching has a linear solver of its own. Another one gets the mesh that marching has found.
    Plan plan(Route::Adapt);
    plan.pilot = options_.withBlockQr();
    return plan;
  }

  Outcome execute(const Plan& plan) {
    if (plan.route == Route::March) return marches_.run(plan);
    return {plan, plan.pilot ? afterPilot(plan) : verified(plan)};
  }

  Attempt onWholeMesh(const Context& context, const Plan& plan, const Piecewise* start) const {
    return plan.route == Route::Adapt ? solveWhole(context, index_, start)
                                      : solveFixed(context, mesh_, context.degreeFor(index_), index_, start);
  }

  Attempt afterPilot(const Plan& plan) const {
    const Observer none;
    Attempt pilot = Strategy(context_.with(*plan.pilot), none, structure_).solve(nullptr);
    if (!pilot.x || pilot.x->mesh().end() < problem_.end || pilot.verdict.status == Status::Singular)
      return pilot;
    ProblemData own = withActive(problem_, pilot.active);
    if (!pilot.repairedVector.empty()) own = withInitialVector(std::move(own), pilot.repairedVector);
    Attempt attempt = onWholeMesh(context_.with(own), plan, &*pilot.x);
    attempt.findings = pilot.findings;
    attempt.active = pilot.active;
    attempt.repairedVector = pilot.repairedVector;
    return attempt;
  }

  /// Solves again if the initial vector proves inconsistent.
  Verified solveRepairing(const Solves& solves) const {
    const auto solveIn = [&](const Context& context) {
      return solveVerified(context, *inspectInterval(context, structure_), coarseGuess(context), solves);
    };
    Verified plain = solveIn(context_);
    const std::optional<Repair> repair = repairAfter(context_, plain.attempt, index_);
    if (!repair) return plain;
    Verified repaired = solveIn(context_.with(withInitialVector(problem_, repair->values)));
    if (!repaired.attempt.x) return plain;
    repair->markOn(repaired.attempt);
    return repaired;
  }

  Attempt verified(const Plan& plan) const {
    if (!options_.checks || problem_.large) {
      Attempt attempt = onWholeMesh(context_, plan, nullptr);
      attempt.active = allConditions(problem_).active;
      return attempt;
    }
    Solves solves;
    solves.solve = [&](const ProblemData& problem, const Inspection& /*selected*/, const Piecewise* earlier) {
      return onWholeMesh(context_.with(problem), plan, earlier);
    };
    solves.sharpen = [&](const ProblemData& problem, const Piecewise& x, double fraction) {
      Options sharper = pilotOptions(options_, fraction * options_.relativeTolerance, true);
      return solveWhole(context_.with(problem).with(sharper), index_, &x);
    };
    auto [attempt, inspection] = solveRepairing(solves);
    // With too few conditions the count decides, whether or not the iteration converged with those of the
    // guess.
    const bool tooFew = attempt.verdict.status == Status::NotConverged && !problem_.isLinear() &&
                        structure_ && structure_->regular &&
                        length(problem_.conditions) < problem_.boundedFreedom(structure_->freedom());
    if (tooFew) attempt.findings.add(*structure_, problem_.begin);
    if (attempt.x && attempt.loose && inspection.selection->missing.empty())
      return Attempt(notIsolated(), attempt.findings);
    if (!tooFew && (!attempt.x || inspection.selection->missing.empty())) return std::move(attempt);
    return Attempt(underdetermined(problem_, *inspection.selection, attempt.findings), attempt.findings);
  }

  Context context_;
  const ProblemData& problem_;
  const Options& options_;
  std::optional<Structure> structure_;
  int index_;
  std::shared_ptr<const Mesh> mesh_;
  Marches marches_;
  Delivery delivery_ = Delivery::WholeMesh;
};

/// Of an initial-value problem that is singular at t, the part before.
Attempt partBefore(const Context& context, const Observer& observer, const Structure& structure, double t) {
  const ProblemData& problem = context.problem;
  const Verdict verdict = rankChangeAt(t);
  const ProblemData before = until(problem, t - singularMargin * (t - problem.begin));
  if (!isInitialValueProblem(problem) || !(before.end > problem.begin)) return Attempt(verdict);
  const Context own = context.with(before);
  Attempt attempt =
      Strategy(own, observer, structure).solve(Marches(own, structure.index(), observer).plan(nullptr));
  attempt.verdict = {verdict.status, verdict.message + (attempt.x ? " The part before is returned." : "")};
  return attempt;
}

Attempt surveyAndSolve(const Context& context, const Observer& observer, Findings& known,
                       Delivery& delivery) {
  const ProblemData& problem = context.problem;
  const Options& options = context.options;
  checkLongestStep(problem, options);
  context.checkSize(1, 1, options.isSparse());
  const bool square = allowsSquareSteps(problem, options, observer);
  const bool linear = problem.model->isLinear();
  if (square) delivery = Delivery::Steps;
  if (std::optional<Attempt> quick = square && !linear ? solveBySquareSteps(context, observer) : std::nullopt)
    return std::move(*quick);
  std::optional<Structure> structure = structureAtGuess(context);
  const int index = indexOf(structure, problem);
  context.checkScheme(index);
  std::shared_ptr<const Mesh> mesh;
  if (options.fixesMesh()) {
    const bool marched = problem.large && isInitialValueProblem(problem);
    mesh = fixedMesh(context, context.degreeFor(index), options.isSparse(),
                     marched ? std::optional(1) : std::nullopt);
  }
  // A linear problem's structure does not depend on its solution, so it is known first.
  if (options.checks && linear && structure) {
    Analyser analyser(problem, context.team);
    const auto [inspection, singularAt] = surveyInterval(analyser, mesh ? mesh->intervals() : 0);
    known.add(inspection.findings);
    if (singularAt) return partBefore(context, observer, *inspection.structure, *singularAt);
    if (inspection.failure) return Attempt(*inspection.failure);
    structure = inspection.structure;
  }
  if (square && linear && structure && structure->regular && structure->freedom() > 0) {
    if (std::optional<Attempt> quick = solveBySquareSteps(context, observer)) return std::move(*quick);
  }
  Strategy strategy(context, observer, structure);
  Attempt attempt = strategy.solve(mesh);
  delivery = strategy.delivery();
  return attempt;
}

}  // namespace

Attempt solveProblem(const Context& context, const Observer& observer) {
  const ProblemData& problem = context.problem;
  const Options& options = context.options;
  Findings known;
  Delivery delivery = Delivery::WholeMesh;
  Attempt attempt;
  try {
    attempt = surveyAndSolve(context, observer, known, delivery);
  } catch (const TimeIsUp& late) {
    if (late.reached) attempt = std::move(*late.reached);
    attempt.verdict = outOfTime(options, attempt.x ? std::optional(attempt.x->mesh().end()) : std::nullopt);
  } catch (const Failure& failure) {
    attempt = Attempt(failure);
  } catch (const std::domain_error& error) {
    if (problem.isLinear()) throw;
    attempt = Attempt(leftDomain(error.what()));
  }
  if (attempt.x && (isInitialValueProblem(problem) || problem.mirrored) && !options.fixesMesh())
    attempt.x = gathered(*attempt.x, context.team);

  Findings findings = withIdleOptions(options, problem, delivery, known);
  findings.add(attempt.findings);
  attempt.findings = std::move(findings);
  return attempt;
}

void requireSameAnswer(const Team& team, bool answer) {
  if (team.any(answer) && team.any(!answer)) throw std::invalid_argument(stoppedUnevenly);
}

void checkLongestStep(const ProblemData& problem, const Options& options) {
  if (!options.fixesMesh() && problem.span() / options.longestStep > options.mostIntervals) {
    throw std::invalid_argument(concat("A \"Maximum Step\" of ", options.longestStep, " takes more than the ",
                                       options.mostIntervals, " \"Maximum Intervals\"."));
  }
}

Verdict outOfTime(const Options& options, std::optional<double> reached) {
  return {Status::NotConverged,
          concat("The \"Time Limit\" of ", *options.mostSeconds, " s has passed",
                 reached ? concat(", with a solution up to t = ", *reached, " that may miss the tolerance")
                         : " before there was a solution",
                 ". Raise that limit, or loosen the tolerance.")};
}

}  // namespace LSCM::Details
