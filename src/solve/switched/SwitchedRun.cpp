#include "solve/switched/SwitchedRun.hpp"

#include <algorithm>

#include "base/Stopwatch.hpp"
#include "problem/HostSystem.hpp"
#include "solve/setup/Applicability.hpp"
#include "solve/strategy/ShiftedProblem.hpp"
#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {
namespace {

/// The local tolerance per unit of the user's. The run cannot be repeated, so the margin is wide.
constexpr double localFraction = 1e-3;

}  // namespace

SwitchedRun::SwitchedRun(ProblemData problem, Options options, const Team& team)
    : Run(std::move(problem), std::move(options), team),
      course_(Context{stated_, options_, team_, meter_}, goesThroughShifted(stated_, options_)),
      attempt_(Verdict{Status::Solved, noStepYet}) {
  Stepping stepping = steppingFor(course_.context(), 1, localFraction);
  stepping.noiseTolerance = stepping.tolerance;
  march_.emplace(course_, stepping);
}

void SwitchedRun::advance(const Target& target) {
  agreeOn(target);
  meter_.restartClock();
  const Stopwatch watch(meter_.work.seconds.total);
  // The host may have removed what stopped the last call.
  if ((shortfall_ && own_) || hasChanged()) restart({});
  shortfall_.reset();
  try {
    takeSteps(target);
  } catch (const TimeIsUp&) {
    shortfall_ = outOfTime(options_, own_ ? std::optional(march_->time()) : std::nullopt);
  }
  attempt_ = march_->attempt(drivenObstacle);
  if (!probe_) peers().together([&] { probe_ = march_->probe(); });
}

bool SwitchedRun::hasChanged() {
  if (!probe_) return false;
  return peers().vote([this] { return isSameProbe(march_->probe().value_or(*probe_), *probe_) ? 1 : 0; }) ==
         0;
}

void SwitchedRun::takeSteps(const Target& target) {
  const auto negligible = [this] { return sameInstant(march_->time(), runLength_); };
  // What lies ahead is void if it passes a stop, or was computed before anything told the scale of time.
  const bool hadNoScale = !hasEnd() && time_ == stated_.begin && !target.firstStep;
  if (last_ && target.t > time_ + negligible() &&
      (hadNoScale || (target.isStop && target.t + negligible() < march_->lookedAheadTo())))
    restart({});
  const auto isThere = [&] {
    if (target.firstStep && march_->time() > time_) return true;
    return target.t <= march_->time() + negligible() && (last_ || (own_ && target.isStop));
  };
  const auto horizonNow = [&] {
    const double end = horizon(target, march_->time(), negligible());
    return Horizon{end, runLength_};
  };
  const long long before = meter_.work.intervals;
  long long steps = 0;
  bool stopped = false;
  while (!isThere() && meter_.proceed([&] {
    std::optional<Step> step = march_->step(horizonNow());
    shortfall_ = march_->failure();
    stopped = march_->hasStopped();
    if (!step) return false;
    last_ = std::move(step);
    probe_.reset();
    meter_.work.intervals = before + ++steps;
    meter_.work.degree = last_->degree;
    if (last_->begin > time_) moveTo(last_->begin);
    if (steps >= options_.mostIntervals && !isThere()) shortfall_ = tooManySteps(options_, march_->time());
    return !shortfall_;
  })) {
  }
  const bool early = shortfall_ || stopped || target.firstStep;
  const double reached = early ? std::clamp(march_->time(), time_, target.t) : target.t;
  if (!shortfall_ && !stopped && reached >= march_->time()) {
    peers().together([&] { march_->arrive({stated_.end, runLength_}); });
    shortfall_ = march_->failure();
  }
  moveTo(reached);
}

void SwitchedRun::moveTo(double t) {
  const Outset* const outset = t >= march_->time() ? march_->outset() : nullptr;
  if (outset == nullptr && !last_) return;
  meter_.work.reached = time_ = t;
  state_.reset();
  if (last_) {
    const Probes at(*last_, {t});
    own_ = {t, at.x, at.dx};
    differentiated_.assign(course_.unknowns(), 0);
    for (const int j : last_->space->differentiated()) differentiated_[j] = 1;
  }
  if (outset != nullptr) own_ = {t, outset->x, outset->dx};
  differentiated_.resize(course_.unknowns());
}

void SwitchedRun::requireState() {
  if (!own_) advance({time_, false, false});
  if (!own_) refuseState();
}

const State& SwitchedRun::state() {
  requireState();
  const Share& share = *course_.share;
  if (!state_) state_ = {time_, share.gather(own_->x.data()), share.gather(own_->dx.data())};
  return *state_;
}

std::vector<double> SwitchedRun::ownState(bool derivative) {
  requireState();
  const std::vector<double>& values = derivative ? own_->dx : own_->x;
  return course_.shifted ? values : stated_.host->share()->pick(values.data());
}

std::vector<double> SwitchedRun::differentiated() {
  requireState();
  return course_.share->gather(differentiated_.data());
}

void SwitchedRun::restart(const std::vector<double>& change) {
  march_->restartAt(time_, change);
  last_.reset();
  probe_.reset();
  moveTo(time_);
}

void SwitchedRun::change(const std::vector<double>& change) {
  if (!own_) return;
  std::vector<double> own = change.empty() ? change : course_.share->pick(change.data());
  for (int j = 0; j < length(own); ++j) own[j] = differentiated_[j] != 0 ? own[j] : 0;
  restart(own);
}

void SwitchedRun::changeOwn(const std::vector<double>& change) {
  course_.shifted ? restart(change) : this->change(stated_.host->share()->gather(change.data()));
}

Attempt SwitchedRun::attempt() const {
  Attempt attempt = attempt_;
  attempt.findings =
      withIdleOptions(options_, course_.problem, course_.shifted ? Delivery::ShiftedSteps : Delivery::Steps,
                      attempt_.findings);
  attempt.events = march_->events().fired();
  if (shortfall_) attempt.verdict = *shortfall_;
  return attempt;
}

void SwitchedRun::archive(Archive& archive) {
  // The run that writes goes on like the one that reads.
  if (!archive.reads()) restart({});
  Work& work = meter_.work;
  archive(time_, *march_, runLength_, work.intervals, work.factorisations, work.iterations, work.degree);
  archiveOwn(archive, *course_.share, differentiated_);
  if (!archive.reads()) return;
  moveTo(time_);
  attempt_ = march_->attempt(drivenObstacle);
}

}  // namespace LSCM::Details
