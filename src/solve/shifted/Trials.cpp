#include "solve/shifted/Trials.hpp"

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

/// A transient may need steps that are shorter by many powers of ten. Other failures end sooner.
constexpr int mostRejections = 60;
constexpr int mostFailures = 20;
constexpr int mostFailedRepairs = 4;
/// A solution that has grown so much, and then allows no step, is taken to have a pole.
constexpr double unboundedGrowth = 1e6;

}  // namespace

bool ShiftedTrials::areExhausted(bool given) const {
  return failedRepairs > mostFailedRepairs || rejections > (given                   ? 1
                                                            : cause == Cause::Error ? mostRejections
                                                                                    : mostFailures);
}

Verdict ShiftedTrials::verdict(const SparseContext& context, const StepCorrector& corrector, double t,
                               const Vectors& x, double firstSize) const {
  const SparseEquations& equations = context.equations();
  const std::string place =
      concat("No step goes on from t = ", roundedTime(t), ", down to a length of ", rounded(width), ": ");
  if (firstSize > 0 && x.largest() > unboundedGrowth * firstSize) {
    return {Status::Singular, concat(place, equations.nameOf(x.placeOfLargest()), " has grown to ",
                                     rounded(x.largest()), ". The solution seems to end there.")};
  }
  if (failedRepairs > mostFailedRepairs) {
    return {Status::NotConverged,
            concat("No consistent values were found at t = ", roundedTime(t),
                   ": the iteration does not converge on the constraints. Give values nearer to them.")};
  }
  const char* const method =
      context.options().stepMethod == StepMethod::Square && corrector.index() > 1
          ? " Above index 1 the square step can be unstable: leave \"Step Method\" automatic."
          : "";
  switch (cause) {
    case Cause::Sign:
      return {Status::Singular,
              place +
                  "the determinant of the equations changes its sign. They are singular there, "
                  "or shortly before. End the interval earlier, or reformulate the model."};
    case Cause::Singular:
      if (corrector.shifted().isDirect())
        return {Status::Singular, place +
                                      "the shifted systems are singular. Look for a coefficient that "
                                      "vanishes, or a repeated equation."};
      [[fallthrough]];
    case Cause::LinearFailure:
      return {Status::NotConverged,
              concat(place, corrector.usesLeastSquares() ? "LSQR" : "the linear iteration",
                     " does not converge with the shifted systems of ", context.work().shiftedSolver,
                     ". Try another \"Shifted Solver\".")};
    case Cause::NotFinite:
      return {Status::NotConverged, concat(place, "the model is not finite just beyond. ", context.fault())};
    case Cause::Diverged:
      return {Status::NotConverged,
              concat(place, "Newton's method does not converge. ",
                     firstSize > 0 ? "The solution may end or jump there." : "Give a better guess.", method)};
    default:
      return {Status::NotConverged,
              concat(place, "the error in ", equations.nameOf(worstPlace),
                     " does not fall. If an input has a kink there, make that time a breakpoint.", method)};
  }
}

}  // namespace LSCM::Details
