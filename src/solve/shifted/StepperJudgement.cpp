// The tests that a converged step of a ShiftedStepper has to pass.

#include <algorithm>

#include "base/Text.hpp"
#include "solve/shifted/ShiftedStepper.hpp"

namespace LSCM::Details {
namespace {

/// The iteration on the reference aims at this fraction of the goal of the step.
constexpr double referenceShare = 0.1;
/// A condition holds within this multiple of the tolerance, since the step has an error of its own.
constexpr double conditionSlack = 10;

}  // namespace

/// The determinant of W changes its sign where a real eigenvalue passes the shift or infinity. The first is a
/// mode that grows too fast for the step, and the second a singular point.
bool ShiftedStepper::changesSign() const {
  const std::optional<Determinant> determinant = corrector_.shifted().determinant();
  return options_.checks && !corrector_.followsTurning() && determinant &&
         determinant->sign == -structure_->sign;
}

ShiftedStepper::Progress ShiftedStepper::judge(const Piece& x, const Vectors& offset,
                                               const StepCorrection& correction, bool given) {
  if (!given && changesSign()) return reject(x, Cause::Sign);
  StepEstimate estimate(context_, corrector_, x);
  const double squares = estimate.squaredResidual();
  double excess =
      stepping_.estimate == ShiftedStepping::Estimate::None ? 0 : estimate.localError(stepping_.tolerance);
  double doubt = 0;
  std::optional<Progress> end = given ? std::nullopt : testLocally(x, estimate, correction, excess);
  if (!end && stepping_.estimate == ShiftedStepping::Estimate::Global)
    end = estimateGlobally(x, estimate, offset, given, doubt);
  if (!end) end = checkStart(x, estimate);
  if (end) return *end;
  errors_.raise(estimate.errors().shift(doubt));
  squaredResidual_ += squares;
  corrector_.learnFrom(correction);
  return accept(x, estimate, excess);
}

/// `excess` arrives as the local error.
std::optional<ShiftedStepper::Progress> ShiftedStepper::testLocally(const Piece& x, StepEstimate& estimate,
                                                                    const StepCorrection& correction,
                                                                    double& excess) {
  const double error = excess;
  const bool again = trials_.rejections > 0 && error > stepping_.tolerance;
  if ((again || correction.stagnation > 0) && !rounding_.isKnownFor(x.width()) && measureRounding(x))
    return Progress::Rejected;
  const bool startsWell = trials_.repairs || trials_.isConsistent || !hasConstraints();
  if (again && startsWell && trials_.cause == Cause::Error && error > trials_.excess * trials_.allowed)
    rounding_.learn(error, x.width(), index());
  trials_.allowed = std::max(stepping_.tolerance, 2 * rounding_.at(x.width(), index()));
  excess = error / trials_.allowed;
  if (!(excess <= 1)) {
    trials_.worstPlace = estimate.errors().placeOfLargest();
    return reject(x, Cause::Error, excess);
  }
  if (const std::optional<double> pulse = estimate.findPulse(PulseGrid(begin_, span_), trials_.allowed)) {
    if (*pulse > time_ + negligibleTime() && *pulse < x.end - negligibleTime()) trials_.stop = *pulse;
    return reject(x, Cause::Pulse);
  }
  metRounding_ |= trials_.allowed > stepping_.tolerance;
  return std::nullopt;
}

/// `doubt` is what the iteration on the reference has left.
std::optional<ShiftedStepper::Progress> ShiftedStepper::estimateGlobally(const Piece& x,
                                                                         StepEstimate& estimate,
                                                                         const Vectors& offset, bool given,
                                                                         double& doubt) {
  StepCorrector::Aim aim = aimFor(x.width());
  const double carried = errors_.largest();
  aim.goal = std::max(
      {referenceShare * aim.goal * std::max(1.0, offset.largest(x.sizes(context_)) / stepping_.tolerance),
       rounding_.at(x.width(), index()), epsilon});
  aim.acceptable = std::max(aim.acceptable, iterationShare * carried);
  const bool lags = steps_ == 0 && stepping_.lag != 0;
  if (stepping_.aroundReference) stepping_.aroundReference(true);
  const StepCorrection reference = estimate.followReference(
      lags ? x.slopesAt({0}).multiply(context_.differentiated()).scale(-stepping_.lag).add(1, offset)
           : offset,
      aim);
  if (stepping_.aroundReference) stepping_.aroundReference(false);
  if (!reference && !given && carried <= options_.relativeTolerance) return reject(x, Cause::Diverged);
  // A reference that is lost has long shown the tolerance to be missed.
  if (!reference) stepping_.estimate = ShiftedStepping::Estimate::Local;
  doubt = reference ? reference.stagnation : infinity;
  return std::nullopt;
}

/// Holds the first step against the conditions, and warns of the first jumps.
std::optional<ShiftedStepper::Progress> ShiftedStepper::checkStart(const Piece& x,
                                                                   const StepEstimate& estimate) {
  if (beginning_) {
    const double tolerance =
        conditionSlack * std::max(options_.relativeTolerance, estimate.errors().largest());
    if (const std::optional<Verdict> verdict = beginning_->checkConditions(x, tolerance))
      return fail(*verdict);
    if (auto warning = beginning_->gaveWay(x, options_.relativeTolerance))
      findings_.warnings.push_back(*warning);
  } else if (trials_.repairs && !jumped_) {
    const Vectors jump =
        x.z.column(0).copy().add(-1, low_).multiply(context_.differentiated()).divide(x.sizes(context_));
    jumped_ = jump.largest() > conditionSlack * options_.relativeTolerance;
    if (jumped_) {
      findings_.warnings.push_back(concat("The values at t = ", time_, " were not consistent, and ",
                                          context_.equations().nameOf(jump.placeOfLargest()),
                                          " and maybe others jumped as under an impulse."));
    }
  }
  return std::nullopt;
}

}  // namespace LSCM::Details
