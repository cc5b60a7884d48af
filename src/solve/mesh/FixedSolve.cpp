#include "solve/mesh/FixedSolve.hpp"

#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/estimate/Indicators.hpp"
#include "solve/newton/Corrector.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/setup/Guess.hpp"
#include "solve/verify/Misses.hpp"

namespace LSCM::Details {
namespace {

/// Without a tolerance, a solution is inaccurate only if it misses a condition by this fraction of its terms,
/// or if rounding leaves it fewer than two digits.
constexpr double wideMiss = 0.25;
constexpr double spoilingRounding = 1e-2;
/// No mesh is chosen by the weights here, so only a far larger change than usual is worth another solve.
constexpr double misleadingFloorChange = 100;

void judgePlainly(const Context& context, double rounding, Attempt& attempt) {
  attempt.unresolved = context.options.scaling && !(*attempt.residual <= plainResidual);
  attempt.verdict = unjudged(attempt.unresolved);
  if (const std::optional<Miss> miss = firstMiss(context, *attempt.x, plainMiss)) {
    attempt.verdict.message += concat(" The solution ", miss->text,
                                      ". Refine the mesh, or raise the degree or the \"Condition Weight\".");
    if (miss->relative > wideMiss) attempt.verdict.status = Status::Inaccurate;
    attempt.unresolved = true;
  }
  if (rounding > spoilingRounding) {
    attempt.verdict = {Status::Inaccurate,
                       concat("Rounding errors of relative size ", rounded(rounding),
                              " spoil the solution. Use fewer intervals, or Refinement = Extended.")};
  }
}

}  // namespace

Attempt solveFixed(const Context& context, const std::shared_ptr<const Mesh>& mesh, int degree, int index,
                   const Piecewise* start) {
  context.meter.work.intervals = mesh->intervals();
  context.meter.work.degree = degree;
  const Arithmetic arithmetic(context);
  std::vector<double> floors = context.toleranceFloors();
  const Context sized = context.withFloors(floors);
  std::optional<Discretisation> discretisation(std::in_place, sized, mesh, degree);
  Attempt attempt;
  Piecewise& x = attempt.x.emplace(discretisation->collocation().zero());
  start != nullptr ? transfer(*start, context.team, x) : setGuess(context, x);
  const auto solveWith = [&](std::vector<double> own) {
    discretisation->collocation().weighting().floors = floors = std::move(own);
    return Corrector(*discretisation).correct(x, arithmetic, Efforts::fixedMesh);
  };
  const bool guessed = start == nullptr;
  Correction correction = solveWith(guessed && context.problem.isLinear()
                                        ? floors
                                        : floorsAlong(context, x, guessed ? Aim::Search : Aim::Tolerance));
  if (!correction.failure && context.options.scaling) {
    std::vector<double> own = floorsAlong(context, x, Aim::Tolerance);
    if (floorChange(context, x, own, floors) > misleadingFloorChange) correction = solveWith(std::move(own));
  }
  if (correction.failure) return Attempt(*correction.failure);
  attempt.residual = discretisation->residualNorm();
  judgePlainly(sized, correction.rounding, attempt);
  if (!context.options.toleranceGiven) return attempt;

  try {
    if (context.options.globalEstimate) {
      discretisation.reset();
      attempt.errors = estimateErrors(sized, x, arithmetic);
    } else {
      double size = 0;
      for (const LocalError& error : localErrors(*discretisation, x, index, arithmetic.precision()))
        size = worst(size, error.size());
      attempt.errors.assign(context.problem.size(), context.team.max(size));
    }
  } catch (TimeIsUp& late) {
    late.reached = std::make_shared<Attempt>(std::move(attempt));
    throw;
  }
  attempt.verdict = judgeErrors(context, attempt.errors, fixedObstacle);
  return attempt;
}

}  // namespace LSCM::Details
