#include "solve/LinearSolve.hpp"

#include <algorithm>
#include <cmath>

#include "base/Failure.hpp"

namespace LSCM::Details {
namespace {

/// Adds the step for the current residual to x, and returns its relative size.
double advance(Discretisation& discretisation, Piecewise& x) {
  const double size = discretisation.solve(x).relative;
  if (!std::isfinite(size))
    throw Failure{Status::Singular,
                  "The solution of the discrete problem overflows, or the problem is singular."};
  x.add(discretisation.step());
  return size;
}

/// How far the sizes of x spread from those that the weights assume. A common factor changes nothing.
double misjudgement(const Collocation& collocation, const Piecewise& x) {
  std::vector<double> extremes{0, 0};
  for (int i = x.range().first; i < x.range().end(); ++i) {
    for (int j = 0; j < x.space().unknowns(); ++j) {
      const double size = collocation.weighting().size(j, x.space().magnitude(x.on(i), j));
      const double ratio = size / collocation.assumedSize(i, j);
      extremes = {std::max(extremes[0], ratio), std::max(extremes[1], 1 / ratio)};
    }
  }
  collocation.team().max(extremes);
  return extremes[0] * extremes[1];
}

/// Solves again while the solution is of a very different size than the weights assumed. Leaves the residual
/// set.
void settleWeights(Discretisation& discretisation, Piecewise& x, Precision precision) {
  constexpr double tolerated = 1e5;
  constexpr int mostRounds = 12;
  const Collocation& collocation = discretisation.collocation();
  for (int round = 0;; ++round) {
    discretisation.evaluate(x, precision);
    if (!collocation.weighting().automatic || round == mostRounds) return;
    if (misjudgement(collocation, x) < tolerated) return;
    discretisation.factor(x);
    advance(discretisation, x);
  }
}

}  // namespace

double solveLinear(Discretisation& discretisation, Piecewise& x, Refinement refinement) {
  const bool extended = refinement == Refinement::Extended;
  const Precision precision = extended ? Precision::Extended : Precision::Working;
  if (extended) x.extend();
  discretisation.factor(x);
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

}  // namespace LSCM::Details
