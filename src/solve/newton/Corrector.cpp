#include "solve/newton/Corrector.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "solve/newton/Regularisation.hpp"
#include "solve/setup/Attempt.hpp"

namespace LSCM::Details {
namespace {

/// A bound for safety only: the factorisations run out long before.
constexpr int mostSteps = 1000;
/// Below this rate the iteration contracts, and its remaining error is at most twice the next step.
constexpr double contractingRate = 0.5;
/// The factors are kept while a step removes all but this fraction of what it can.
constexpr double reusableRate = 0.1;
/// Within this many units of rounding of its terms, a change of the residual is noise.
constexpr double noiseUnits = 100;
/// With fresh factors, a step this small against the terms fails only by the model's own rounding errors.
constexpr double modelNoise = 1e-10;
/// A damped step has to bring this fraction of the decrease that the linearisation promises.
constexpr double sufficientDecrease = 0.25;
/// The damping factor grows by this after a success, and falls by at most that after a failure.
constexpr double dampingGrowth = 4;
constexpr double deepestCut = 10;

/// The first refinement of a linear solve is its error. Residuals in each Precision leave at least these
/// fractions of it.
constexpr std::array gains{1e-4, 1e-7, 1e-19};
/// Each refinement, and each new weighting, of a linear solve gains several orders or none.
constexpr int mostLinearSteps = 12;
/// Beyond this the squares in the QR are about to overflow.
constexpr double hugeValue = 1e100;

/// exp(x) overflows at a few times this x.
constexpr int mostGainingSteps = 250;
/// Near a solution the steps become short, or the residual falls faster than at this rate. If it vanishes
/// over so many steps with neither, it does so only at infinity.
constexpr double longStep = 1e-3;
constexpr double linearRate = 0.03;
constexpr int runawayDrifts = 8;
constexpr double runawayGrowth = 2;

Failure overflow() {
  return {Status::Singular, "The solution of the discrete problem overflows, or the problem is singular."};
}

Failure singular() { return {Status::Singular, "The linearised problem is singular."}; }

bool isHuge(const Piecewise& x, const Team& team) {
  return team.any(std::any_of(x.on(x.range().first), x.on(x.range().end()),
                              [](double value) { return !(std::abs(value) < hugeValue); }));
}

}  // namespace

Failure runaway() {
  return {Status::NotConverged,
          "The iteration runs away: the residual fades only as the unknowns move on without bound. That is "
          "no solution. Check that one exists, and give a guess nearer to it."};
}

Corrector::Corrector(Discretisation& discretisation)
    : discretisation_(discretisation), linear_(discretisation.context().problem.isLinear()) {
  if (!linear_) step_ = trial_ = discretisation.step();
}

Correction Corrector::correct(Piecewise& x, const Arithmetic& arithmetic, const Effort& effort, double goal) {
  arithmetic_ = arithmetic;
  effort_ = effort;
  goal_ = linear_ ? 0 : std::max(goal, unitOf(arithmetic.precision()));
  if (arithmetic.precision() != Precision::Working) x.extend();
  if (linear_ || !effort.regularises) return guarded(x);

  const Piecewise start = x;
  Correction correction = guarded(x);
  if (!correction.failure || correction.solverFailed || correction.ranAway) return correction;
  x = start;
  const double residual = regularise(discretisation_.context(), discretisation_.collocation().sharedMesh(), x,
                                     effort.mostFactorisations, true);
  if (residual == infinity) return {badGuess(correction.failure->message)};
  Piecewise polished = x;
  correction = guarded(polished);
  if (!correction.failure || correction.ranAway) {
    x = std::move(polished);
    return correction;
  }
  return {Failure{
      Status::NotConverged,
      concat("The Gauss-Newton iteration failed at a scaled residual of ", rounded(residual), ". ",
             correction.failure->message, " Check that a solution exists, and give a guess nearer to it.")}};
}

/// Turns what the model and the linear solver throw into a result.
Correction Corrector::guarded(Piecewise& x) {
  try {
    return iterate(x);
  } catch (const std::domain_error& error) {
    if (!linear_) return {Failure{Status::NotConverged, error.what()}};
    // A coefficient that is not finite is the user's mistake, but a residual that overflows with x is not.
    if (isHuge(x, discretisation_.context().team)) return {overflow()};
    throw;
  } catch (const Failure& failure) {
    if (failure.status != Status::Singular) return {failure, 0, true};
    return {linear_ ? failure : singular()};
  }
}

Correction Corrector::iterate(Piecewise& x) {
  Collocation& collocation = discretisation_.collocation();
  fault_.clear();
  damping_ = rate_ = 1;
  drifts_ = 0;
  int factorisations = 1;
  int gainingSteps = 0;
  linearise(x);
  for (int steps = 0; steps < mostSteps; ++steps) {
    Next next = linear_ ? takeFullStep(x, steps) : hasConverged(steps) ? Next::Converged : takeDampedStep(x);
    if (next == Next::GiveUp)
      return {Failure{Status::NotConverged,
                      concat("No step reduces the residual.", fault_.empty() ? "" : " ", fault_)}};
    if (next == Next::Converged) {
      if (linear_) return {std::nullopt, rate_ > contractingRate ? sizes_.relative : rate_ * sizes_.relative};
      if (hasRunAway(x)) return {runaway(), 0, false, true};
      // The last step counts even if it is noise, or a reference would equal the solution that it started
      // from.
      if (sizes_.relative < 1) x.add(*step_);
      if (collocation.misjudgement(x) < toleratedMisjudgement) return {std::nullopt, remainingError()};
      rate_ = 1;
      next = Next::Relinearise;
    }
    if (next != Next::Relinearise) continue;
    // Down an exponential, each step gains the same factor. A hard effort follows that to its end.
    const bool free = effort_.regularises && gained_ && ++gainingSteps <= mostGainingSteps;
    if (!linear_ && !free && ++factorisations > effort_.mostFactorisations) break;
    linearise(x);
  }
  if (hasRunAway(x)) return {runaway(), 0, false, true};
  return {Failure{Status::NotConverged,
                  concat("The step is still ", rounded(sizes_.relative), " of the solution after ",
                         counted(factorisations - 1, "factorisation"), ".")}};
}

void Corrector::linearise(const Piecewise& x) {
  discretisation_.factor(x);
  if (!linear_) {
    if (arithmetic_.precision() != Precision::Working) discretisation_.evaluate(x, arithmetic_.precision());
    norm_ = discretisation_.residualNorm();
    terms_ = discretisation_.collocation().termNorm();
  }
  sizes_ = discretisation_.solve(x);
  if (!std::isfinite(sizes_.relative)) throw linear_ ? overflow() : singular();
  if (!linear_) std::swap(*step_, discretisation_.step());
  fresh_ = true;
  gained_ = false;
}

double Corrector::remainingError() const {
  return rate_ < contractingRate ? 2 * rate_ * sizes_.relative : sizes_.relative;
}

double Corrector::extentOf(const Piecewise& x) const {
  return discretisation_.context().team.max(
      relativeSize(x, x.zeroOn(x.range()), discretisation_.collocation().weighting().floors));
}

bool Corrector::hasRunAway(const Piecewise& x) const {
  return drifts_ >= runawayDrifts && norm_ < modelNoise * terms_ && extentOf(x) > runawayGrowth * extent_;
}

bool Corrector::hasConverged(int steps) const {
  const bool atFloor = steps > 0 && sizes_.fitted <= 2 * unitOf(arithmetic_.precision()) * terms_;
  return remainingError() <= goal_ || atFloor || sizes_.fitted <= effort_.negligibleChange * norm_;
}

/// The step of a linear problem needs no trial. After the first, each is a refinement, and another is
/// computed only if the rate predicts one above the goal.
Corrector::Next Corrector::takeFullStep(Piecewise& x, int steps) {
  x.add(discretisation_.step());
  if (!fresh_ &&
      (rate_ * sizes_.relative <= goal_ || rate_ > contractingRate || steps >= 2 * mostLinearSteps))
    return Next::Converged;
  discretisation_.evaluate(x, arithmetic_.precision());
  if (fresh_ && steps < mostLinearSteps &&
      discretisation_.collocation().misjudgement(x) >= toleratedMisjudgement)
    return Next::Relinearise;
  if (!arithmetic_.refines()) {
    rate_ = 0;
    return Next::Converged;
  }
  const double before = std::min(1.0, sizes_.relative);
  sizes_ = discretisation_.solve(x);
  if (!std::isfinite(sizes_.relative)) throw overflow();
  rate_ = sizes_.relative == 0 ? 0 : sizes_.relative / before;
  if (fresh_)
    goal_ = std::max(gains.at(static_cast<int>(arithmetic_.precision())) * sizes_.relative,
                     unitOf(arithmetic_.precision()));
  fresh_ = false;
  return Next::Continue;
}

Corrector::Next Corrector::takeDampedStep(Piecewise& x) {
  const std::optional<Sizes> next = tryStep(x);
  if (!next) {
    if (sizes_.fitted <= (fresh_ ? modelNoise : noiseUnits * epsilon) * terms_) return Next::Converged;
    if (!fresh_) return Next::Relinearise;
    damping_ = std::min(damping_ / 2, std::max(damping_ / deepestCut, 1 / sizes_.relative));
    return damping_ * std::max(1.0, sizes_.relative) < effort_.leastDamping ? Next::GiveUp : Next::Continue;
  }
  const bool full = damping_ == 1;
  rate_ = full ? std::max(next->fitted / sizes_.fitted, std::min(1.0, next->relative / sizes_.relative)) : 1;
  // Near the floor a slow rate is noise, which new factors would not change.
  const bool slow = next->fitted > std::max(reusableRate * sizes_.fitted, noiseUnits * epsilon * terms_);
  gained_ = full && next->fitted < contractingRate * sizes_.fitted;
  drifts_ = sizes_.relative < longStep                  ? 0
            : next->fitted > linearRate * sizes_.fitted ? drifts_ + 1
                                                        : drifts_ / 4;
  if (drifts_ == 2) extent_ = extentOf(x);
  damping_ = std::min(1.0, dampingGrowth * damping_);
  std::swap(x, *trial_);
  std::swap(*step_, discretisation_.step());
  sizes_ = *next;
  norm_ = discretisation_.residualNorm();
  fresh_ = false;
  return !full || slow ? Next::Relinearise : Next::Continue;
}

/// Sets the trial point. If it is better than x, returns the sizes of the step that would follow it.
std::optional<Corrector::Sizes> Corrector::tryStep(const Piecewise& x) {
  *trial_ = x;
  trial_->add(*step_, damping_);
  try {
    discretisation_.evaluate(*trial_, arithmetic_.precision());
  } catch (const std::domain_error& error) {
    fault_ = error.what();
    return std::nullopt;
  }
  const Sizes next = discretisation_.solve(*trial_);
  if (!std::isfinite(next.relative)) return std::nullopt;
  // Either the part of the residual that a step can remove falls, or, near x, the step itself does
  // (Deuflhard's natural monotonicity). The first always holds for a short step; the second crosses a narrow
  // curved valley.
  const bool descends = next.fitted <= (1 - sufficientDecrease * damping_) * sizes_.fitted;
  const bool contracts =
      damping_ * sizes_.relative <= 1 && next.relative <= (1 - damping_ / 2) * sizes_.relative;
  return descends || contracts ? std::optional(next) : std::nullopt;
}

}  // namespace LSCM::Details
