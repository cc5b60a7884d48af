#include "solve/step/Start.hpp"

#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/newton/Regularisation.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/verify/Misses.hpp"

namespace LSCM::Details {
namespace {

/// A low order has few spurious minima, and suffices for a start.
constexpr int guessOrder = 5;
/// A guess is moved off a special point by about this fraction of its size.
constexpr double nudge = 1e-3;
/// Without the checks, a first step that misses a condition by this fraction draws a warning.
constexpr double warnedMiss = 1e-4;

Piecewise nearGuess(const Context& context, const TimeFunction& guess, const Stepping& stepping,
                    Approach approach) {
  const ProblemData& problem = context.problem;
  const double stop = problem.breakpoints.empty() ? problem.end : problem.breakpoints[0];
  const auto mesh =
      std::make_shared<Mesh>(Mesh{{problem.begin, problem.begin + firstFraction * (stop - problem.begin)}});
  const int degree = std::min(stepping.degree, guessOrder + stepping.index - 1);
  Piecewise x(context.space(degree), mesh, {0, 1});
  Projector(degree).fit(guess, x);
  if (approach == Approach::Plain) return x;
  std::vector<double> peaks;
  const std::vector<double> floors = floorsOfStep(context, x, Aim::Search, peaks);
  if (approach == Approach::Relaxed) {
    const Options options = context.options.withDefaultScheme().withBlockQr();
    Piecewise fitted = x;
    // Rounding errors must not choose between the branches at a special point.
    regularise(context.with(options).withFloors(floors), mesh, fitted, Efforts::fixedMesh.mostFactorisations,
               false);
    Piecewise move = fitted;
    move.add(x, -1);
    return relativeSize(move, x, floors) > nudge * nudge ? fitted : x;
  }
  const auto nudged = [&](double t, double* out) {
    guess(t, out);
    // Unequal shifts also move the differences of unknowns.
    for (int j = 0; j < problem.size(); ++j)
      out[j] += (approach == Approach::Above ? nudge : -nudge) * (2 + noise(j)) * floors[j];
  };
  Projector(degree).fit(nudged, x);
  return x;
}

Attempt firstStep(Stepper& stepper, const TimeFunction& guess, std::optional<double> width) {
  if (std::optional<Verdict> failure = stepper.proposeFirst(guess, width)) return Attempt(*failure);
  Attempt attempt(Verdict{Status::Solved, ""});
  attempt.x = detached(stepper.proposal());
  attempt.errors = stepper.proposalErrors();
  attempt.residual = stepper.proposalResidual();
  return attempt;
}

Start unchecked(const Context& context, const TimeFunction& guess, const Stepping& stepping) {
  Start result{{}, std::make_unique<Stepper>(context, context.problem, stepping)};
  Attempt& attempt = result.verified.attempt = firstStep(*result.stepper, guess, std::nullopt);
  attempt.active = result.verified.inspection.selection.emplace(allConditions(context.problem)).active;
  if (const std::optional<Miss> miss =
          attempt.x ? firstMiss(context, *attempt.x, warnedMiss) : std::nullopt) {
    attempt.findings.warnings.push_back(
        concat("The solution ", miss->text, ". The conditions are inconsistent, or the mesh is too coarse."));
  }
  return result;
}

}  // namespace

Start start(const Context& context, const TimeFunction& guess, const Stepping& stepping, Approach approach) {
  context.checkSize(2, stepping.degree + enrichment, false);
  if (!context.options.checks || context.problem.large) return unchecked(context, guess, stepping);

  const Piecewise near = nearGuess(context, guess, stepping, approach);
  Start result;
  Solves solves;
  solves.solve = [&](const ProblemData& problem, const Inspection& selected, const Piecewise* earlier) {
    Stepping own = stepping;
    own.index = selected.structure->index();
    own.degree = context.degreeFor(own.index);
    own.estimates |= !selected.selection->surplus.empty();
    result.stepper = std::make_unique<Stepper>(context, problem, own);
    return firstStep(*result.stepper, asGuess(earlier != nullptr ? *earlier : near),
                     earlier != nullptr ? std::optional(earlier->mesh().width(0)) : std::nullopt);
  };
  solves.sharpen = [&](const ProblemData& problem, const Piecewise& x, double fraction) {
    Stepping own = result.stepper->stepping();
    own.degree += context.options.collocationPoints ? 0 : enrichment;
    own.tolerance *= fraction;
    own.arithmetic.raise();
    Stepper sharper(context, problem, own);
    return firstStep(sharper, asGuess(x), x.mesh().width(0));
  };
  result.verified = solveVerified(context, *inspectStart(context), near, solves);

  Attempt& attempt = result.verified.attempt;
  if (attempt.x) result.stepper->watchFrom(*result.verified.inspection.structure);
  if (attempt.x && approach > Approach::Relaxed) {
    attempt.findings.warnings.push_back(concat(
        "The equations are singular at the guess, so it was moved a little ",
        approach == Approach::Above ? "up" : "down", ". Other solutions may have the same initial values."));
  }
  if (attempt.verdict.status == Status::Singular && approach == Approach::Plain)
    attempt.verdict = notFiniteAt(context.problem, near).value_or(attempt.verdict);
  return result;
}

TimeFunction guessNearStart(const Context& context) {
  const ProblemData& problem = context.problem;
  return guessBetween(problem, context.team, problem.begin,
                      problem.begin + firstFraction * (problem.end - problem.begin));
}

}  // namespace LSCM::Details
