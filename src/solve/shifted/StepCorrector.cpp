#include "solve/shifted/StepCorrector.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

using End = StepCorrection::End;

constexpr int mostIterations = 14;
constexpr int mostPersistentIterations = 40;
constexpr int mostRenewals = 2;
constexpr int mostHalvings = 12;
/// A correction is noise if errors of so many units in the last place of the equations' terms could cause it.
constexpr double roundingUnits = 32;
/// The linear systems are solved about as well as the Jacobians deserve, within these bounds.
constexpr double leastForcing = 1e-4;
constexpr double firstForcing = 1e-2;
constexpr double mostForcing = 0.1;
/// An iteration that contracts more slowly gets new Jacobians at once, and the next step more of them.
constexpr double failingContraction = 0.6;
constexpr double slowContraction = 0.25;
/// Fewer are tried again after so many steps that have contracted at least this fast.
constexpr int stepsBeforeFewer = 5;
constexpr double fastContraction = 0.05;
/// A polynomial of degree 4 follows the Jacobians as far as a step of the square system goes.
constexpr int mostSquareSamples = 5;
/// The fewest that show how the Jacobians change, since their number is odd.
constexpr int varyingSamples = 3;

}  // namespace

/// Frozen Jacobians miss the turning of a null space, and give LSQR another minimum.
int StepCorrector::leastSamples() const { return turning_ || usesLeastSquares() ? varyingSamples : 1; }

void StepCorrector::useLeastSquares(int degree) {
  leastSquaresDegree_ = degree;
  samples_ = std::max(samples_, leastSamples());
}

void StepCorrector::followTurning() {
  turning_ = true;
  samples_ = std::max(samples_, leastSamples());
}

bool StepCorrector::enrich(int degree) {
  if (samples_ >= (usesLeastSquares() ? degree + 2 : std::min(degree, mostSquareSamples))) return false;
  samples_ += 2;
  stepsWithSamples_ = 0;
  return true;
}

void StepCorrector::learnFrom(const StepCorrection& correction) {
  if (correction.contraction > 0) expected_ = correction.contraction;
  if (correction.contraction > slowContraction && enrich(std::max(leastSquaresDegree_, mostSquareSamples))) {
    expected_ = 0;
  } else if (correction.contraction < fastContraction && ++stepsWithSamples_ >= stepsBeforeFewer &&
             samples_ > leastSamples()) {
    samples_ -= 2;
    stepsWithSamples_ = 0;
  }
}

void StepCorrector::forget() {
  shifted_.forget();
  jacobian_.forget();
  samples_ = leastSamples();
  stepsWithSamples_ = 0;
  expected_ = 0;
}

End StepCorrector::prepare(const Piece& x, double lead) {
  const Vectors sizes = x.sizes(context_);
  if (!jacobian_.sample(context_, x, x.degree() == 1 ? leastSamples() : samples_, sizes))
    return End::NotFinite;
  const double shift = x.tableau().shift() / x.width();
  const std::shared_ptr<const Pencil> frozen = jacobian_.frozen(turning_, x.width());
  // LSQR takes so many iterations that the best preconditioner always pays.
  const bool regular = usesLeastSquares()
                           ? shifted_.isFreshFor(frozen, shift) || shifted_.factor(frozen, shift)
                           : shifted_.prepare(frozen, shift, sizes, lead);
  return regular || (frozen != jacobian_.centre() && shifted_.factor(jacobian_.centre(), shift))
             ? End::Converged
             : End::Singular;
}

std::shared_ptr<const Pencil> StepCorrector::lookForTurning(const Piece& x) {
  if (!jacobian_.sample(context_, x, varyingSamples, x.sizes(context_)) || !jacobian_.hasChangingSlopes())
    return nullptr;
  return jacobian_.frozen(true, x.width());
}

End StepCorrector::renew(const Piece& x) {
  shifted_.forget();
  return prepare(x);
}

std::unique_ptr<StepSystem> StepCorrector::systemFor(const Piece& x, bool collocates) {
  const StepParts parts{context_, jacobian_, shifted_, x, index_, turning_};
  if (!usesLeastSquares() || collocates) return makeSquareSystem(parts);
  return makeLeastSquaresSystem(
      parts, x.degree() == leastSquaresDegree_ ? SchemeOptions(context_.options()) : SchemeOptions());
}

StepCorrection StepCorrector::correct(const Piece& x, const Aim& aim) {
  StepCorrection result;
  const auto ended = [&result](End end) {
    result.end = end;
    return result;
  };
  const auto move = [&](double factor, const Vectors& change) {
    x.stages().add(factor, change);
    x.close(context_);
  };
  std::unique_ptr<StepSystem> system = systemFor(x, aim.collocates);
  Vectors last;
  double before = infinity;
  double forcing = expected_ > 0 ? std::clamp(expected_ / 2, leastForcing, mostForcing) : firstForcing;
  int renewals = 0;
  int halvings = 0;
  for (int count = 0; count < (aim.persistent ? mostPersistentIterations : mostIterations); ++count) {
    const Vectors residual = x.residualAt(context_, system->nodes());
    if (!std::isfinite(residual.envelope().largest())) {
      if (!last || ++halvings > mostHalvings) return ended(End::NotFinite);
      move(1, last.scale(0.5));
      before = infinity;
      continue;
    }
    const Vectors sizes = x.sizes(context_);
    ++context_.work().iterations;
    const Vectors change = system->solve(system->completed(residual), sizes, forcing, aim.goal);
    const double size = change ? change.envelope().largest(sizes) : infinity;
    const double cause = change && index_ > 2 ? change.envelope().largest(shifted_.balanced(sizes)) : size;
    const double contraction = change ? cause / before : infinity;
    if (size > aim.goal && !(contraction <= failingContraction)) {
      const bool rounds =
          change && change.envelope().largest(shifted_.balanced(sizes)) <= roundingUnits * epsilon;
      if (rounds && context_.extend(x.timesAt({0})[0], x.origin)) {
        before = infinity;
        continue;
      }
      if (rounds || size <= aim.acceptable) {
        result.stagnation = size;
        return ended(End::Converged);
      }
      if (!aim.persistent && ++renewals > mostRenewals)
        return ended(change ? End::Diverged : End::LinearFailure);
      if (!change && (usesLeastSquares() || turning_ ||
                      shifted_.isFreshFor(jacobian_.centre(), x.tableau().shift() / x.width())))
        return ended(End::LinearFailure);
      if (change && contraction > 1 && aim.persistent && renewals++ % 2 == 1) move(1, last.scale(0.5));
      if (change) enrich(x.degree());
      if (const End end = change ? prepare(x) : renew(x); end != End::Converged) return ended(end);
      system = systemFor(x, aim.collocates);
      before = infinity;
      forcing = firstForcing;
      continue;
    }
    move(-1, change);
    if (size <= aim.goal) return ended(End::Converged);
    if (before < infinity) {
      result.contraction = std::max(result.contraction, contraction);
      // What is left is the rest of a geometric series.
      const double rate = std::max(contraction, forcing);
      if (rate * size <= (1 - rate) * aim.goal) return ended(End::Converged);
      forcing = std::clamp(contraction / 2, leastForcing, mostForcing);
    }
    before = cause;
    last = change;
  }
  return ended(End::Diverged);
}

}  // namespace LSCM::Details
