#include "solve/shifted/ShiftedStepper.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"
#include "solve/estimate/GlobalError.hpp"

namespace LSCM::Details {
namespace {

using Progress = ShiftedStepper::Progress;
using Estimate = ShiftedStepping::Estimate;
using End = StepCorrection::End;

// The work of a step grows only linearly with the degree, but a long step strains the frozen Jacobian.
constexpr double baseDegree = 2.4;
constexpr double degreePerDigit = 0.55;
constexpr int leastDegree = 4;
constexpr int mostDegree = 9;
/// Substitution takes so many stages at once, so a degree just below a multiple saves nothing.
constexpr int columnsAtOnce = 4;
/// An index that is not known is taken for this.
constexpr int assumedIndex = 2;

/// The first step as a fraction of the run. A growing mode may shorten it, down to the second.
constexpr double firstFraction = 0.02;
constexpr double leastFirstFraction = 1e-6;
/// Times that are closer than so many units in their last place have no step between them.
constexpr double negligibleUnits = 500;
/// After so many rejections above index 1, the square step is given up.
constexpr int rejectionsOfSquare = 6;

/// What the iteration leaves is carried along, unlike most of a step's error. So step k leaves at most this
/// fraction of the tolerance, and 1 / k of it. The reference is solved better by the second factor.
constexpr double iterationShare = 0.1;
constexpr double referenceShare = 0.1;
/// A rejection by this factor is worth a search for a jump.
constexpr double suspiciousExcess = 10;
/// A condition holds within this multiple of the tolerance, since the step has an error of its own.
constexpr double conditionSlack = 10;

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

bool ShiftedStepper::mayNeedLeastSquares() const {
  return structure_ && index() > 1 && options_.stepMethod == StepMethod::Automatic &&
         !corrector_.usesLeastSquares() && corrector_.jacobian().hasChangingSlopes() &&
         !corrector_.shifted().usesHost();
}

std::optional<Verdict> ShiftedStepper::survey(double limit) {
  const double digits = -std::log10(options_.relativeTolerance);
  degree_ = std::clamp(static_cast<int>(std::lround(baseDegree + degreePerDigit * digits)), leastDegree,
                       mostDegree);
  pace_.width = options_.initialStep.value_or(std::min(firstFraction * span_, options_.longestStep));
  if (options_.refinement >= Refinement::Extended) context_.extend(time_, beginning_->values());
  // The Euler step of the survey has the shift of the first step.
  const double length = std::min(pace_.width, std::min(limit, stops_.empty() ? infinity : stops_[0]) - time_);
  PencilStructure structure;
  if (auto verdict = beginning_->survey(corrector_, length / Tableau::of(degree_).shift(), span_, structure))
    return verdict;
  structure_ = structure;
  corrector_.setIndex(index());
  findings_.index = structure.index;
  findings_.freedom = structure.freedom;
  if (!structure.index) {
    findings_.warnings.emplace_back(
        "The index could not be found from the shifted systems, so the initial values have to be "
        "consistent.");
  }
  if (auto verdict = beginning_->countConditions(structure)) return verdict;
  origin_ = beginning_->values();
  trials_.repairs = static_cast<bool>(beginning_->open());
  // Above index 2 a degree more costs rounding errors, so it is not added just to fill the columns.
  degree_ = options_.givenDegree().value_or(
      degree_ + (index() > 2 ? index() - 2 : static_cast<int>((degree_ + 1) % columnsAtOnce == 0)));
  if (options_.nodesFor(degree_) <= degree_ && index() > 1 && options_.nodes != NodeFamily::Radau) {
    throw std::invalid_argument(concat("M = ", options_.nodesFor(degree_),
                                       " collocation points are too few for degree N = ", degree_,
                                       " at an index above 1. Use at least N + 1."));
  }
  // A mode that grows shows in the estimate only if some steps resolve it; longer ones damp it.
  if (!options_.initialStep && index() <= 1)
    pace_.width = std::min(pace_.width, std::max(degree_ / structure.growth, leastFirstFraction * span_));

  const bool radau = options_.nodes == NodeFamily::Radau && options_.nodesFor(degree_) == degree_;
  const bool ownScheme = options_.collocationPoints || options_.nodes != NodeFamily::Gauss ||
                         options_.functional != Functional::Interpolation;
  if (options_.stepMethod == StepMethod::Automatic
          ? stepping_.leastSquares || (ownScheme && !radau) || index() > mostSquareIndex
          : options_.stepMethod == StepMethod::LeastSquares)
    corrector_.useLeastSquares(degree_);
  return std::nullopt;
}

void ShiftedStepper::chooseMethod() {
  if (index() > 1 && structure_->mayTurn && corrector_.jacobian().hasChangingSlopes())
    corrector_.followTurning();
  if (!mayNeedLeastSquares() || trials_.rejections < rejectionsOfSquare) return;
  corrector_.useLeastSquares(degree_);
  pace_.width = trials_.firstWidth;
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
  return {std::max(share * stepping_.tolerance, rounding), std::max(stepping_.tolerance, 4 * rounding),
          !smooth_};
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

/// The determinant of W changes its sign where a real eigenvalue passes the shift or infinity. The first is a
/// mode that grows too fast for the step, and the second a singular point.
bool ShiftedStepper::changesSign() const {
  const std::optional<Determinant> determinant = corrector_.shifted().determinant();
  return options_.checks && !corrector_.followsTurning() && determinant &&
         determinant->sign == -structure_->sign;
}

Progress ShiftedStepper::judge(const Piece& x, const Vectors& offset, const StepCorrection& correction,
                               bool given) {
  if (!given && changesSign()) return reject(x, Cause::Sign);
  StepEstimate estimate(context_, corrector_, x);
  const double squares = estimate.squaredResidual();
  double excess = stepping_.estimate == Estimate::None ? 0 : estimate.localError(stepping_.tolerance);
  double doubt = 0;
  std::optional<Progress> end = given ? std::nullopt : testLocally(x, estimate, correction, excess);
  if (!end && stepping_.estimate == Estimate::Global)
    end = estimateGlobally(x, estimate, offset, given, doubt);
  if (!end) end = checkStart(x, estimate);
  if (end) return *end;
  errors_.raise(estimate.errors().shift(doubt));
  squaredResidual_ += squares;
  corrector_.learnFrom(correction);
  return accept(x, estimate, excess);
}

/// `excess` arrives as the local error.
std::optional<Progress> ShiftedStepper::testLocally(const Piece& x, StepEstimate& estimate,
                                                    const StepCorrection& correction, double& excess) {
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
std::optional<Progress> ShiftedStepper::estimateGlobally(const Piece& x, StepEstimate& estimate,
                                                         const Vectors& offset, bool given, double& doubt) {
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
  if (!reference) stepping_.estimate = Estimate::Local;
  doubt = reference ? reference.stagnation : infinity;
  return std::nullopt;
}

/// Holds the first step against the conditions, and warns of the first jumps.
std::optional<Progress> ShiftedStepper::checkStart(const Piece& x, const StepEstimate& estimate) {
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
