#include "solve/shifted/ShiftedStepper.hpp"

#include <algorithm>
#include <cmath>

#include "solve/estimate/GlobalError.hpp"
#include "solve/shifted/Impulse.hpp"

namespace LSCM::Details {
namespace {

using Progress = ShiftedStepper::Progress;
using Estimate = ShiftedStepping::Estimate;
using End = StepCorrection::End;

/// An index that is not known is taken for this.
constexpr int assumedIndex = 2;

/// Times that are closer than so many units in their last place have no step between them.
constexpr double negligibleUnits = 500;

/// An iteration may stall at so many times the error that rounding causes.
constexpr double acceptedRoundings = 4;

/// A rejection by this factor is worth a search for a jump.
constexpr double suspiciousExcess = 10;

}  // namespace

ShiftedStepper::ShiftedStepper(SparseContext& context, const ShiftedStepping& stepping,
                               const StartValues& start, double begin, double span,
                               std::vector<double> breakpoints)
    : context_(context),
      options_(context.options()),
      stepping_(stepping),
      corrector_(context),
      beginning_(std::in_place, context, start, begin),
      begin_(begin),
      span_(span),
      stops_(std::move(breakpoints)),
      time_(begin),
      low_(context.floors().filled(1, 0)),
      offset_(low_.copy()),
      errors_(low_.copy()) {}

int ShiftedStepper::index() const { return structure_->index.value_or(assumedIndex); }

bool ShiftedStepper::hasConstraints() const {
  return structure_->index > 0 && structure_->freedom != context_.countOf(context_.differentiated());
}

int ShiftedStepper::order() const {
  return std::max(1, degree_ + 1 - std::max(index() - 1, index() > 0 ? 1 : 0));
}

double ShiftedStepper::negligibleTime() const {
  return negligibleUnits * epsilon * std::max(std::abs(time_), epsilon * span_);
}

double ShiftedStepper::residual() const { return std::sqrt(squaredResidual_); }

std::optional<Piece> ShiftedStepper::lastOfReference() const {
  if (stepping_.estimate != Estimate::Global) return std::nullopt;
  const Piece raised = last_->raised(lastDifference_->degree());
  raised.z.add(1, lastDifference_->z);
  return raised;
}

double ShiftedStepper::endOfStep(double limit, bool given) {
  auto next = std::upper_bound(stops_.begin(), stops_.end(), time_);
  for (; next != stops_.end() && *next <= time_ + negligibleTime() && *next < limit; ++next) {
    time_ = *next;
    smooth_ = false;
  }
  if (given) return limit;
  const double stop = std::min({limit, next == stops_.end() ? infinity : *next, trials_.stop});
  return pace_.endOfStep(time_, stop, options_.longestStep, trials_.rejections > 0,
                         steps_ == 0 && options_.initialStep);
}

bool ShiftedStepper::measureRounding(const Piece& x) {
  // The estimate shows the rounding errors of the higher degree.
  return rounding_.measure(context_, corrector_, x.raised(degree_ + enrichment), stepping_.tolerance);
}

StepCorrector::Aim ShiftedStepper::aimFor(double width) const {
  const double rounding = std::max(rounding_.at(width, index()), epsilon);
  // What is left of a hidden constraint returns in the next step, amplified by the derivative of a
  // polynomial.
  const double share = std::min(iterationShare, 1.0 / static_cast<double>(steps_ + 1)) /
                       std::pow(degree_, std::max(index() - 2, 0));
  return {std::max(share * stepping_.tolerance, rounding),
          std::max(stepping_.tolerance, acceptedRoundings * rounding), !smooth_};
}

Progress ShiftedStepper::attempt(double limit, bool given) {
  if (!structure_) {
    if (const std::optional<Verdict> verdict = survey(limit)) return fail(*verdict);
  }
  chooseMethod();
  const double end = endOfStep(limit, given);
  if (trials_.areExhausted(given) || !(end - time_ > (trials_.rejections > 0 ? negligibleTime() : 0)))
    return fail(trials_.verdict(context_, corrector_, time_, origin_, firstSize_));

  Piece x = Piece::constant(time_, end, degree_, origin_, low_);
  Vectors offset = offset_;
  if (trials_.repairs) {
    if (!repair(x, offset)) return failure_.message.empty() ? reject(x, Cause::Diverged) : Progress::Failed;
  } else if (smooth_ && trials_.cause <= Cause::Sign) {
    x.predictFrom(context_, *last_);
  }
  StepCorrection correction{corrector_.prepare(x, pace_.lead())};
  const bool mayRound = rounding_.isKnown() ? rounding_.matters(x.width(), index(), stepping_.tolerance)
                                            : index() > 1 || stepping_.tolerance < std::sqrt(epsilon);
  if (correction && mayRound) measureRounding(x);
  StepCorrector::Aim aim = aimFor(x.width());
  aim.persistent |= given;
  if (correction) correction = corrector_.correct(x, aim);
  switch (correction.end) {
    case End::Converged:
      return judge(x, offset, correction, given);
    case End::NotFinite:
      return reject(x, Cause::NotFinite);
    case End::Singular:
      return reject(x, Cause::Singular);
    case End::LinearFailure:
      return reject(x, Cause::LinearFailure);
    default:
      return reject(x, Cause::Diverged);
  }
}

/// Changes the start of x to its impulsive limit, and the reference's with it.
bool ShiftedStepper::repair(Piece& x, Vectors& offset) {
  const Vectors open = beginning_ ? beginning_->open() : Vectors();
  Impulse impulse(context_, corrector_, *structure_, open, beginning_ ? beginning_->held() : Vectors());
  const StepCorrector::Aim aim = aimFor(x.width());
  const Vectors start = impulse.limit(x.raised(degree_ + enrichment), aim);
  if (!start) {
    ++trials_.failedRepairs;
    return false;
  }
  const Piece repaired = Piece::constant(x.begin, x.end, degree_, origin_, start);
  const Vectors sizes = repaired.sizes(context_);
  if (open && trials_.rejections == 0 && !impulse.determinesOpen(sizes)) {
    fail(beginning_->leftOpen());
    return false;
  }
  if (!open && start.copy().add(-1, low_).multiply(context_.differentiated()).largest(sizes) <= aim.goal) {
    trials_.repairs = false;
    trials_.isConsistent = true;
  }
  if (const Vectors kept = offset.largest() > 0 ? impulse.conserved(offset) : offset) offset = kept;
  x = repaired;
  return true;
}

Progress ShiftedStepper::accept(const Piece& x, const StepEstimate& estimate, double excess) {
  const bool noisy = index() > 1 && rounding_.at(x.width(), index()) > stepping_.tolerance / 2;
  pace_.accept(x.width(), excess, order(), trials_.rejections > 0, noisy);
  if (Pace::isEasy(excess)) rounding_.relax();

  if (beginning_) {
    firstSize_ = x.sizes(context_).largest();
    context_.work().differentiated = context_.countOf(context_.differentiated());
  }
  beginning_.reset();
  if (const auto determinant = corrector_.shifted().determinant(); determinant && structure_->sign == 0)
    structure_->sign = determinant->sign;
  last_ = x;
  lastDifference_ = estimate.difference();
  restartAt(x.end, {});
  context_.raiseFloors(origin_);
  if (index() > 2) {
    const Vectors offset = estimate.difference().valuesAt({1}).multiply(context_.differentiated());
    if (const Vectors change =
            Impulse(context_, corrector_, *structure_, {}, {}).settle(estimate.reference(), offset)) {
      low_.add(1, change);
      if (stepping_.estimate == Estimate::Global) offset_ = offset;
    }
  }
  smooth_ = !std::binary_search(stops_.begin(), stops_.end(), time_);
  ++steps_;
  Work& work = context_.work();
  ++work.intervals;
  work.leastSquaresSteps += corrector_.usesLeastSquares() ? 1 : 0;
  work.degree = degree_;
  return Progress::Accepted;
}

void ShiftedStepper::restartAt(double t, const Vectors& change) {
  const Vectors& differentiated = context_.differentiated();
  if (t != time_) {
    const double place = t == last_->end ? 1 : last_->placeOf(t);
    low_ = last_->valuesAt({place});
    origin_ = last_->origin;
    offset_ = lastDifference_->valuesAt({place}).multiply(differentiated);
    if (stepping_.estimate != Estimate::Global) offset_.scale(0);
  }
  if (change) low_.add(1, change.copy().multiply(differentiated));
  // The sum of the two stays exact.
  const Vectors sum = origin_.copy().add(1, low_);
  low_.add(1, origin_.copy().add(-1, sum));
  origin_ = sum;
  time_ = t;
  smooth_ = false;
  trials_ = {};
  failure_.message.clear();
}

Progress ShiftedStepper::reject(const Piece& x, Cause cause, double excess) {
  ShiftedTrials& trials = trials_;
  if (trials.rejections++ == 0) trials.firstWidth = x.width();
  // The error of an inconsistent start does not fall with the step.
  const bool stalls =
      trials.rejections > 1 && !(excess < trials.excess * std::sqrt(x.width() / trials.width));
  std::tie(trials.width, trials.excess, trials.cause) = std::tuple(x.width(), excess, cause);
  pace_.reject(x.width(), excess, order());
  if (cause == Cause::Pulse && trials.stop < x.end) pace_.width = x.width();
  if (cause == Cause::Sign) corrector_.shifted().forget();

  if (excess > suspiciousExcess && corrector_.jacobian().exists()) {
    if (const std::optional<double> jump = findJump(context_, x, *corrector_.jacobian().centre())) {
      stops_.insert(std::upper_bound(stops_.begin(), stops_.end(), *jump), *jump);
      pace_.width = trials.firstWidth;
      const bool repairs = trials.repairs;
      trials = {};
      trials.repairs = repairs;
      return Progress::Rejected;
    }
  }
  if (stalls && cause != Cause::Pulse && hasConstraints() && !trials.repairs && !trials.isConsistent) {
    trials.repairs = true;
    pace_.width = trials.firstWidth;
  }
  return Progress::Rejected;
}

Progress ShiftedStepper::fail(Verdict verdict) {
  failure_ = std::move(verdict);
  pace_.width = std::max(pace_.width, trials_.firstWidth);
  return Progress::Failed;
}

}  // namespace LSCM::Details
