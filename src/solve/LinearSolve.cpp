#include "solve/LinearSolve.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Failure.hpp"

namespace LSCM::Details {
namespace {

Failure overflow() {
  return {Status::Singular, "The solution of the discrete problem overflows, or the problem is singular."};
}

/// Adds the step for the current residual to x, and returns its relative size.
double advance(Discretisation& discretisation, Piecewise& x) {
  const double size = discretisation.solve(x).relative;
  if (!std::isfinite(size)) throw overflow();
  x.add(discretisation.step());
  return size;
}

/// Solves again while the solution is of a very different size than the weights assumed. Leaves the residual
/// set.
void settleWeights(Discretisation& discretisation, Piecewise& x, Precision precision) {
  constexpr int mostRounds = 12;
  for (int round = 0;; ++round) {
    discretisation.evaluate(x, precision);
    if (round == mostRounds || discretisation.collocation().misjudgement(x) < toleratedMisjudgement) return;
    discretisation.factor(x);
    advance(discretisation, x);
  }
}

double solveFactored(Discretisation& discretisation, Piecewise& x, Refinement refinement) {
  const bool extended = refinement == Refinement::Extended;
  const Precision precision = extended ? Precision::Extended : Precision::Working;
  double previous = std::min(1.0, advance(discretisation, x));
  settleWeights(discretisation, x, precision);
  if (refinement == Refinement::None) return 0;

  // The first correction is the error of the plain solve. Residuals in double remove at most about three more
  // digits of it, so a further step is taken only if the rate of contraction predicts one above that floor.
  constexpr int mostSteps = 12;
  double floor = 0;
  for (int count = 1;; ++count) {
    const double size = advance(discretisation, x);
    if (count == 1) floor = extended ? std::max(1e-7 * size, epsilon / 16) : std::max(1e-4 * size, epsilon);
    const double rate = size / previous;
    if (size == 0 || rate * size <= floor) return size == 0 ? 0 : rate * size;
    if (rate > 0.5 || count == mostSteps) return size;
    previous = size;
    discretisation.evaluate(x, precision);
  }
}

}  // namespace

double solveLinear(Discretisation& discretisation, Piecewise& x, Refinement refinement) {
  if (refinement == Refinement::Extended) x.extend();
  try {
    discretisation.factor(x);
    return solveFactored(discretisation, x, refinement);
  } catch (const std::domain_error&) {
    // A coefficient that is not finite is the user's mistake, but a residual that overflows with x is not.
    const auto isHuge = [](double value) { return !(std::abs(value) < 1e100); };
    if (discretisation.context().team.any(std::any_of(x.on(x.range().first), x.on(x.range().end()), isHuge)))
      throw overflow();
    throw;
  }
}

}  // namespace LSCM::Details
