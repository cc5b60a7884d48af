#include "solve/strategy/ShiftedRun.hpp"

#include "base/Stopwatch.hpp"
#include "solve/setup/Applicability.hpp"
#include "solve/step/March.hpp"
#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {
namespace {

using Progress = ShiftedStepper::Progress;

/// The local tolerance per unit of the user's. The run cannot be repeated, so the margin is wide.
constexpr double drivenShiftedFraction = 0.05;

}  // namespace

ShiftedRun::ShiftedRun(ProblemData problem, Options options, const Team& team)
    : Run(std::move(problem), std::move(options), team), attempt_(Verdict{Status::Solved, noStepYet}) {}

void ShiftedRun::makeStepper() {
  stepper_.reset();
  if (!sparse_) {
    sparseProblem_.emplace(Context{stated_, options_, team_, meter_});
    sparse_.emplace(sparseProblem_->equations, options_, meter_);
  }
  stepper_.emplace(*sparse_,
                   ShiftedStepping{drivenShiftedFraction * options_.relativeTolerance, estimateOf(options_)},
                   sparseProblem_->start, stated_.begin, runLength_, stated_.breakpoints);
}

void ShiftedRun::advance(const Target& target) {
  agreeOn(target);
  meter_.restartClock();
  const Stopwatch watch(meter_.work.seconds.total);
  const long long before = meter_.work.intervals;
  // The host may have removed what stopped the last call.
  if (shortfall_ && values_ && stepper_->time() == time_) restart({});
  shortfall_.reset();
  try {
    takeSteps(target);
  } catch (const TimeIsUp&) {
    shortfall_ =
        outOfTime(options_, stepper_->last() != nullptr ? std::optional(stepper_->time()) : std::nullopt);
  }
  findings_.add(stepper_->findings());
  if (stepper_->last() == nullptr) return;
  const double reached = timeReached(target, stepper_->time());
  if (reached > time_ || !changed_) moveTo(reached);
  if (meter_.work.intervals > before) judge();
  if (!probe_) peers().together([&] { probe_ = probe(); });
}

void ShiftedRun::takeSteps(const Target& target) {
  const long long before = meter_.work.intervals;
  // What was computed before anything told the scale of time is void.
  if (!stepper_ || stepper_->last() == nullptr ||
      (!hasEnd() && time_ == stated_.begin && !changed_ && !target.firstStep && target.t > time_)) {
    horizon(target, time_, 0);
    makeStepper();
    changed_ = true;
  } else if (!changed_ && probe_) {
    const auto isSame = [this] { return isSameProbe(probe(), *probe_) ? 1 : 0; };
    if (peers().vote(isSame) == 0) restart({});
  }
  const double negligible = stepper_->negligibleTime();
  if (target.isStop && target.t > time_ + negligible && target.t + negligible < stepper_->time()) restart({});
  const auto isThere = [&] {
    return target.firstStep ? stepper_->time() > time_
                            : target.t <= stepper_->time() + stepper_->negligibleTime();
  };
  if (isThere() && stepper_->last() != nullptr && !(changed_ && !target.isStop)) {
    if (changed_) findings_.warn({skippedChange});
    return;
  }
  while (meter_.proceed([&] {
    const double end = horizon(target, stepper_->time(), stepper_->negligibleTime());
    stepper_->setSpan(runLength_);
    const Progress progress = stepper_->attempt(end);
    if (progress == Progress::Failed) shortfall_ = stepper_->failure();
    if (progress != Progress::Accepted) return !shortfall_;
    changed_ = false;
    probe_.reset();
    if (stepper_->last()->begin > time_) moveTo(stepper_->last()->begin);
    if (isThere()) return false;
    if (meter_.work.intervals - before >= options_.mostIntervals)
      shortfall_ = tooManySteps(options_, stepper_->time());
    return !shortfall_;
  })) {
  }
}

std::vector<double> ShiftedRun::probe() { return stepper_->last()->residualAt(*sparse_, {1}).values(); }

void ShiftedRun::moveTo(double t) {
  const Piece& last = *stepper_->last();
  meter_.work.reached = time_ = t;
  values_ = last.stateAt(last.placeOf(t));
  slopes_ = last.slopesAt({last.placeOf(t)});
  state_.reset();
}

void ShiftedRun::judge() { attempt_ = judgedAttempt(*sparse_, *stepper_, true, drivenObstacle); }

void ShiftedRun::requireState() {
  if (!values_) advance({time_, false, false});
  if (!values_) refuseState();
}

const State& ShiftedRun::state() {
  requireState();
  const Share& share = values_.share();
  if (!state_) state_ = {time_, share.gather(values_.read()), share.gather(slopes_.read())};
  return *state_;
}

std::vector<double> ShiftedRun::ownState(bool derivative) {
  requireState();
  return (derivative ? slopes_ : values_).values();
}

std::vector<double> ShiftedRun::differentiated() {
  requireState();
  return values_.share().gather(sparse_->differentiated().read());
}

void ShiftedRun::restart(const Vectors& change) {
  stepper_->restartAt(time_, change);
  if (change) values_.add(1, change);
  state_.reset();
  changed_ = true;
}

void ShiftedRun::change(const std::vector<double>& change) {
  if (!values_) return;
  change.empty() ? restart({}) : changeOwn(values_.share().pick(change.data()));
}

void ShiftedRun::changeOwn(const std::vector<double>& change) {
  restart(values_.holding(change).fillOutside(sparse_->differentiated(), values_.filled(1, 0)));
}

Attempt ShiftedRun::attempt() const {
  Attempt attempt = attempt_;
  attempt.findings = withIdleOptions(options_, stated_, Delivery::ShiftedSteps, findings_);
  if (shortfall_) attempt.verdict = *shortfall_;
  if (shortfall_ && attempt_.verdict.status == Status::Inaccurate) attempt.verdict.message += unconfirmedEnd;
  return attempt;
}

void ShiftedRun::archive(Archive& archive) {
  // What any integrator could go on from comes first.
  State now = archive.reads() ? State() : state();
  std::vector<double> errors;
  if (!archive.reads()) errors = values_.share().gather(stepper_->errors().read());
  archive(time_, now.x, now.dx, errors, findings_);
  Work& work = meter_.work;
  archive(work.intervals, work.factorisations, work.iterations, work.degree, work.shiftedSolver,
          work.differentiated, work.leastSquaresSteps, work.evaluations, work.jacobians,
          work.linearIterations, work.innerIterations, runLength_, changed_);
  if (archive.reads()) makeStepper();
  stepper_->archive(archive);
  const Share& share = stepper_->errors().share();
  std::vector<double> probed =
      archive.reads() || !probe_ ? std::vector<double>() : share.gather(probe_->data());
  archive(probed);
  if (!archive.reads()) return;
  Archive::expect(length(now.x) == share.total() && length(now.dx) == share.total() &&
                  (probed.empty() || length(probed) == share.total()));
  if (!probed.empty()) probe_ = share.pick(probed.data());
  values_ = stepper_->errors().holding(share.pick(now.x.data()));
  slopes_ = values_.holding(share.pick(now.dx.data()));
  work.reached = time_;
  judge();
}

}  // namespace LSCM::Details
