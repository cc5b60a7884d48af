#include "solve/shifted/Impulse.hpp"

#include <algorithm>
#include <cmath>

#include "solve/shifted/Gmres.hpp"

namespace LSCM::Details {
namespace {

constexpr int mostPasses = 12;
/// On a curved constraint, P changes with the point, and passes that return to x0 converge only linearly. A
/// jump in position is defined only to first order, so after these the last values take the place of x0.
constexpr int returningPasses = 8;
constexpr int mostApproaches = 30;
/// From this relative move on, the constraints are met well enough for a step.
constexpr double nearness = 1e-9;
/// E' at the start is taken over this fraction of the step.
constexpr double tangentFraction = 1e-5;
constexpr double impulseAccuracy = 1e-9;
constexpr double openAccuracy = 1e-6;
constexpr int mostOpenIterations = 600;

}  // namespace

Vectors Impulse::shiftedInverse(const Vectors& v) const {
  ShiftedSystems& shifted = corrector_.shifted();
  return v ? shifted.solve(shifted.pencil().apply({}, v).scale(shifted.shift()), impulseAccuracy) : v;
}

Vectors Impulse::conserved(const Vectors& v) const {
  // T = S^index is 0 on the infinite eigenvalues, and 1 - O(lambda / shift) on the finite ones. So
  // P = 1 - (1 - T)^2 errs only by the square of that.
  Vectors dropped = v.copy();
  for (int half = 0; half < 2; ++half) {
    Vectors kept = dropped;
    for (int k = 0; k < std::max(*structure_.index, 1); ++k) kept = shiftedInverse(kept);
    if (!kept) return {};
    dropped.add(-1, kept);
  }
  return dropped.scale(-1).add(1, v).multiply(context_.differentiated());
}

Vectors Impulse::solveOpen(const Vectors& right, const Vectors& sizes) const {
  const auto product = [&](const Vectors& u) {
    const Vectors kept = conserved(u);
    return kept ? kept.scale(-1).add(1, u).multiply(open_) : kept;
  };
  return gmres(product, right.multiply(open_), sizes, openAccuracy, mostOpenIterations,
               context_.work().linearIterations);
}

Vectors Impulse::solveHeld(const Vectors& right, const Vectors& sizes) const {
  const auto product = [&](const Vectors& u) {
    const Vectors kept = conserved(u);
    return kept ? kept.multiply(held_) : kept;
  };
  return gmres(product, right.multiply(held_), sizes, openAccuracy, mostOpenIterations,
               context_.work().linearIterations);
}

bool Impulse::determinesOpen(const Vectors& sizes) const {
  // A direction that the constraints leave open has u - P u = 0 to many digits, and so a huge solution.
  constexpr double mostAmplification = 1e7;
  const Vectors u = solveOpen(sizes.random(1, 0).multiply(sizes), sizes);
  return u && u.largest(sizes) < mostAmplification;
}

bool Impulse::factorAt(const Piece& x, double place, const Vectors& values, const Vectors& slopes) {
  const Vectors sizes = x.sizesOf(context_, values);
  std::shared_ptr<const Pencil> pencil;
  if (corrector_.followsTurning()) {
    const double begin = x.begin + place * (1 - tangentFraction) * x.width();
    const Piece tangent = Piece::constant(begin, begin + tangentFraction * x.width(), 1, x.origin, values);
    tangent.stages().add(tangent.width(), slopes);
    pencil = corrector_.lookForTurning(tangent);
  }
  if (!pencil)
    pencil = context_.linearise(x.timesAt({place})[0], values.copy().add(1, x.origin), slopes, sizes);
  return pencil && corrector_.shifted().factor(pencil, structure_.shift);
}

Vectors Impulse::nextStart(const Vectors& consistent, const Vectors& target, const Piece& x) const {
  const Vectors sizes = x.sizesOf(context_, consistent);
  const Vectors away = target.copy().add(-1, consistent).multiply(context_.differentiated());
  if (open_) {
    const Vectors given = conserved(away.add(-1, away.copy().multiply(open_)));
    const Vectors chosen = given ? solveOpen(given, sizes) : given;
    if (chosen) away.add(1, chosen);
  }
  Vectors next = conserved(away);
  if (next && held_) {
    const Vectors push = solveHeld(x.z.column(0).copy().add(-1, consistent).add(-1, next), sizes);
    if (push) next = conserved(away.add(1, push));
  }
  return next ? next.add(1, consistent) : next;
}

Vectors Impulse::withoutImpulses(const Vectors& residual) const {
  // On the infinite eigenvalues, 1 + S + ... + S^(index - 1) turns W^-1 into B^-1.
  Vectors sum = residual.filled(1, 0);
  Vectors term = corrector_.shifted().solve(residual, impulseAccuracy);
  for (int k = 1; term; ++k) {
    sum.add(1, term);
    term = k < *structure_.index ? shiftedInverse(term) : Vectors();
  }
  return sum;
}

Vectors Impulse::drift(const Piece& x, double place, const Vectors& values) const {
  const Vectors rest = values.filled(1, 0);
  const Vectors residual = context_.residual(x.timesAt({place}), x.origin, values, rest);
  return withoutImpulses(rest.fillOutside(corrector_.shifted().slopeRows(), residual))
      .multiply(context_.differentiated());
}

Vectors Impulse::settle(const Piece& reference, const Vectors& offset) {
  const Vectors end = reference.valuesAt({1});
  if (!factorAt(reference, 1, end, reference.slopesAt({1}))) return {};
  const Vectors change = offset.copy().add(-1, drift(reference, 1, end));
  const Vectors kept = conserved(change);
  if (!kept || !std::isfinite(kept.largest())) return {};
  offset.assign(kept);
  return change.add(-1, kept);
}

/// Newton's method on the constraints as if they stood still.
Vectors Impulse::approach(const Piece& x) {
  const Vectors& differentiated = context_.differentiated();
  const Vectors rest = x.origin.filled(1, 0);
  Vectors start = x.z.column(0).copy();
  Vectors target = start.copy();
  double move = infinity;
  for (int pass = 0; pass < mostApproaches; ++pass) {
    if (!factorAt(x, 0, start, rest)) return {};
    const Vectors consistent =
        start.copy().add(-1, withoutImpulses(context_.residual(x.timesAt({0}), x.origin, start, rest)));
    if (pass >= returningPasses && !open_) target = start;
    Vectors next = nextStart(consistent, target, x);
    if (!next) return {};
    // Until then the algebraic unknowns are lost in the rounding errors of their impulses.
    if (move <= nearness) return next;
    const Vectors sizes = x.sizesOf(context_, start);
    const double before =
        std::exchange(move, next.fillOutside(differentiated, start).copy().add(-1, start).largest(sizes));
    if (!std::isfinite(move)) return {};
    if (pass > returningPasses && move > before / 2 && move < std::sqrt(nearness)) move = 0;
    start = next;
  }
  return {};
}

Vectors Impulse::limit(const Piece& x, const StepCorrector::Aim& aim) {
  const Vectors& differentiated = context_.differentiated();
  Vectors target = x.z.column(0).copy();
  Vectors start = target.copy();
  // Constraints that turn do not stand still.
  bool approached = context_.equations().isLinear() || corrector_.followsTurning();
  double before = infinity;
  for (int pass = 0; pass < mostPasses; ++pass) {
    const Piece step = Piece::constant(x.begin, x.end, x.degree(), x.origin, start);
    // Guesses are seldom near the constraints.
    if ((open_ && !approached) || corrector_.prepare(step) != StepCorrection::End::Converged ||
        !corrector_.correct(step, {aim.goal, aim.acceptable, approached, true})) {
      if (std::exchange(approached, true) || !(start = approach(x))) return {};
      continue;
    }
    const Vectors consistent = step.stages().mixed(step.tableau().interpolationAt({0}));
    if (!factorAt(x, 0, consistent, step.slopesAt({0.5}))) return {};
    consistent.add(-1, drift(x, 0, consistent));
    if (pass >= returningPasses && !open_) target = start;
    const Vectors next = nextStart(consistent, target, x);
    if (!next) return {};
    const Vectors sizes = x.sizesOf(context_, consistent);
    const double move = next.copy().add(-1, start).multiply(differentiated).largest(sizes);
    // The impulse that a step shows in the algebraic unknowns is no guess for the next.
    start = next.fillOutside(differentiated, move <= aim.acceptable ? consistent : start);
    if (move <= aim.goal || (move <= aim.acceptable && move > before / 2)) return start;
    before = move;
  }
  return {};
}

}  // namespace LSCM::Details
