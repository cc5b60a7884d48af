#include "solve/strategy/Integration.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Stopwatch.hpp"
#include "base/Text.hpp"
#include "problem/Application.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/setup/Applicability.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/step/March.hpp"
#include "solve/strategy/Repair.hpp"
#include "solve/strategy/Restart.hpp"
#include "solve/strategy/Strategy.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// The local tolerance per unit of the user's. The run cannot be repeated, so the margin is wider than a
/// solve's.
constexpr double drivenFraction = 1e-3;

}  // namespace

Integration::Integration(const ProblemData& problem, Options options, const Team& team)
    : Run(gathered(problem), std::move(options), team),
      problem_(classified(stated_, options_)),
      earlierErrors_(stated_.size()) {}

void Integration::advance(const Target& target) {
  agreeOn(target);
  meter_.restartClock();
  const Stopwatch watch(meter_.work.seconds.total);
  shortfall_.reset();
  try {
    takeSteps(target);
  } catch (const TimeIsUp&) {
    shortfall_ = outOfTime(options_, stepper_ ? std::optional(stepper_->time()) : std::nullopt);
  } catch (const std::domain_error& error) {
    if (problem_.isLinear()) throw;
    shortfall_ = leftDomain(error.what());
  }
  if (!stepper_) return;
  double reached = timeReached(target, stepper_->time());
  peers().together([&] {
    // A step that the tolerance limits is worth a look at its structure before the host gets it.
    Watch* const structure = stepper_->watch();
    if (structure != nullptr && stepper_->last()->degree == stepper_->stepping().degree) structure->look();
    if (structure != nullptr && structure->singularAt() && *structure->singularAt() <= reached) {
      shortfall_ = rankChangeAt(*structure->singularAt());
      reached = std::max(time_, *structure->singularAt());
    }
    if (const std::optional<Verdict> miss =
            audit_ ? audit_->verdict(largest(errors()), reached) : std::nullopt)
      shortfall_ = miss;
    if (probe_.empty()) probe_ = probe();
  });
  if (reached > time_ || !changed_) moveTo(reached);
}

void Integration::takeSteps(const Target& target) {
  const long long before = meter_.work.intervals;
  if (!stepper_) {
    begin(target);
    if (!stepper_) return;
  } else if (!changed_ && !probe_.empty()) {
    const auto isSame = [this] { return isSameProbe(probe(), probe_) ? 1 : 0; };
    if (peers().vote(isSame) == 0) change({});
  }
  // What lies ahead is void if it passes a stop, or was computed before anything told the scale of time.
  const bool hadNoScale = !hasEnd() && time_ == stated_.begin && meter_.work.intervals == before;
  if ((target.isStop || (hadNoScale && !target.firstStep)) && target.t > time_ + stepper_->negligibleTime() &&
      (hadNoScale || target.t + stepper_->negligibleTime() < stepper_->time()))
    change({});
  const auto isThere = [&] {
    if (target.firstStep && stepper_->time() > time_) return true;
    return target.t <= stepper_->time() + stepper_->negligibleTime();
  };
  if (isThere() && !(changed_ && !target.isStop && !target.firstStep)) {
    if (changed_) findings_.warn({skippedChange});
    return;
  }
  setHorizon(target);
  while (meter_.proceed([&] {
    if (meter_.work.intervals - before >= options_.mostIntervals)
      shortfall_ = tooManySteps(options_, stepper_->time());
    if (shortfall_ || !step()) return false;
    if (isThere()) return false;
    if (stepper_->time() == problem_.end) setHorizon(target);
    return true;
  })) {
  }
}

void Integration::setHorizon(const Target& target) {
  const double end =
      stepper_ ? horizon(target, stepper_->time(), stepper_->negligibleTime()) : horizon(target, time_, 0);
  problem_.end = end;
  problem_.runLength = runLength_;
  if (stepper_) stepper_->setEnd(end, runLength_);
}

Stepping Integration::steppingAt(int index) {
  Stepping stepping = steppingFor(context(), index, drivenFraction);
  stepping.noiseTolerance = stepping.tolerance;
  return stepping;
}

void Integration::begin(const Target& target) {
  setHorizon(target);
  ProblemData near = until(stated_, problem_.end);
  near.runLength = runLength_;
  problem_ = completed(near, options_, team_);
  // An input may change at any stop.
  problem_.switchesAtEnds = true;
  const Context shared{problem_, options_, team_, meter_};
  const int index = indexOf(structureAtGuess(shared), problem_);
  shared.checkScheme(index);
  const TimeFunction guess = guessNearStart(shared);
  std::shared_ptr<Start> start;
  team_.together([&] { start = findStart(context(), guess, steppingAt(index)); });
  const auto& [first, inspection] = start->verified;
  findings_ = first.findings;
  if (!first.x) {
    shortfall_ = first.verdict;
  } else if (!inspection.selection->missing.empty()) {
    shortfall_ = underdetermined(problem_, *inspection.selection, findings_);
  } else {
    team_.together([&] { adopt(*start); });
  }
}

/// Takes the first step of a new stepper.
void Integration::adopt(Start& start) {
  if (stepper_) {
    earlierErrors_ = errors();
    earlierGrowth_ = hidesGrowth();
  }
  stepper_ = std::move(start.stepper);
  stepper_->addBreakpoints(stated_.breakpoints);
  accept();
}

void Integration::accept() {
  stepper_->accept();
  changed_ = false;
  ++meter_.work.intervals;
  meter_.work.degree = stepper_->stepping().degree;
  probe_.clear();
  if (Audit::isNeeded(problem_)) {
    if (!audit_) audit_.emplace(context());
    audit_->see(stepper_->proposal());
  }
  if (stepper_->last()->begin > time_) moveTo(stepper_->last()->begin);
}

/// Returns whether a step was taken, and another can follow.
bool Integration::step() {
  const Watch* const watch = stepper_->watch();
  if (watch != nullptr && watch->singularAt()) return false;
  if (changed_) return continueAfterChange();
  if (!stepper_->proposeWithLast()) shortfall_ = stepper_->propose();
  if (!shortfall_) accept();
  return !shortfall_;
}

bool Integration::continueAfterChange() {
  const Watch* const watch = stepper_->watch();
  if (watch == nullptr) {
    if (stepper_->propose() || stepper_->proposalMove() > options_.relativeTolerance) {
      shortfall_ = {
          Status::NotConverged,
          concat("No step continues from the change at t = ", time_,
                 ". Without the checks, as for a large model, the values have to meet the constraints.")};
    }
  } else if (watch->freedom() == length(problem_.differentiated)) {
    shortfall_ = stepper_->propose();
  } else if (!stepper_->proposeIfConsistent()) {
    const std::shared_ptr<Start> start = restartFrom(context(), *stepper_, state_.x);
    Attempt& first = start->verified.attempt;
    // Only the first jump draws a warning, so that a long run does not pile them up.
    if (!first.findings.warnings.empty() && std::exchange(restarted_, true)) first.findings.warnings.clear();
    findings_.add(first.findings);
    first.x ? adopt(*start) : void(shortfall_ = first.verdict);
    return !shortfall_;
  }
  if (!shortfall_) accept();
  return !shortfall_;
}

std::vector<double> Integration::probe() const { return residualAtEnd(*problem_.model, *stepper_->last()); }

void Integration::moveTo(double t) {
  meter_.work.reached = time_ = state_.t = t;
  state_.x.resize(problem_.size());
  state_.dx.resize(problem_.size());
  stepper_->last()->evaluate(t, state_.x.data(), state_.dx.data());
}

const State& Integration::state() {
  if (!stepper_) advance({time_, false, false});
  if (!stepper_) refuseState();
  return state_;
}

std::vector<double> Integration::ownState(bool derivative) {
  return stated_.host->share()->pick((derivative ? state().dx : state().x).data());
}

std::vector<double> Integration::differentiated() {
  std::vector<double> mask(state().x.size());
  for (const int j : problem_.differentiated) mask[j] = 1;
  return mask;
}

void Integration::changeOwn(const std::vector<double>& change) {
  this->change(stated_.host->share()->gather(change.data()));
}

void Integration::change(const std::vector<double>& change) {
  if (!stepper_) return;
  stepper_->restartAt(time_, change);
  audit_.reset();
  for (const int j : problem_.differentiated) state_.x[j] += change.empty() ? 0 : change[j];
  changed_ = true;
}

std::vector<double> Integration::errors() const {
  std::vector<double> errors = earlierErrors_;
  for (int j = 0; j < length(errors); ++j) errors[j] = worst(errors[j], stepper_->errors()[j]);
  return errors;
}

bool Integration::hidesGrowth() const {
  return earlierGrowth_ || (stepper_->watch() != nullptr && stepper_->watch()->growth().isHidden());
}

Status Integration::status() const {
  if (shortfall_) return shortfall_->status;
  if (!stepper_) return Status::Solved;
  const double error = worst(largest(earlierErrors_), largest(stepper_->errors()));
  return error <= options_.relativeTolerance && !hidesGrowth() ? Status::Solved : Status::Inaccurate;
}

Attempt Integration::attempt() const {
  Attempt attempt(Verdict{Status::Solved, noStepYet});
  attempt.findings = withIdleOptions(options_, problem_, Delivery::Steps, findings_);
  if (stepper_) {
    attempt.errors = errors();
    attempt.residual = stepper_->residual();
    attempt.verdict = judgeErrors(stepper_->context(), attempt.errors, drivenObstacle);
    if (attempt.verdict.status != status()) attempt.verdict = {Status::Inaccurate, hiddenGrowth};
  }
  if (shortfall_) attempt.verdict = *shortfall_;
  return attempt;
}

void Integration::archive(Archive& archive) {
  // What any integrator could go on from comes first.
  std::vector<double> errorsSoFar = stepper_ ? errors() : std::vector<double>();
  archive(time_, state_.x, state_.dx, errorsSoFar, problem_.differentiated, findings_);
  Work& work = meter_.work;
  archive(work.intervals, work.factorisations, work.iterations, work.degree);

  int index = stepper_ ? stepper_->stepping().index : 0;
  int degree = stepper_ ? stepper_->stepping().degree : 0;
  bool estimates = stepper_ && stepper_->stepping().estimates;
  double begin = stepper_ ? stepper_->context().problem.begin : 0;
  archive(problem_.ordering.unknowns, problem_.ordering.equationPlace, problem_.looksLinear,
          problem_.hasExtendedResidual, problem_.end, runLength_, begin, index, degree, estimates,
          earlierGrowth_, restarted_, changed_, probe_);
  if (archive.reads()) {
    const int m = problem_.size();
    const auto isUnknown = [m](int j) { return j >= 0 && j < m; };
    for (const auto* list :
         {&problem_.differentiated, &problem_.ordering.unknowns, &problem_.ordering.equationPlace})
      Archive::expect(length(*list) <= m && std::all_of(list->begin(), list->end(), isUnknown));
    for (const auto* list : {&state_.x, &state_.dx, &errorsSoFar}) Archive::expect(length(*list) == m);
    Archive::expect(probe_.empty() || length(probe_) == m);
    earlierErrors_ = errorsSoFar;
    work.reached = state_.t = time_;
    problem_ = until(problem_, problem_.end);
    problem_.runLength = runLength_;
    problem_.switchesAtEnds = true;
    problem_.hasQuadrupleResidual = !problem_.large && offers(Precision::Quadruple, problem_, team_);
    ProblemData own = options_.checks && !problem_.large ? withActive(problem_, {}) : problem_;
    own.begin = begin;
    Stepping stepping = steppingAt(index);
    stepping.degree = degree;
    stepping.estimates = estimates;
    stepper_ = std::make_unique<Stepper>(context(), std::move(own), stepping);
  }
  stepper_->archive(archive);
  if (!Audit::isNeeded(problem_) || (archive.reads() && archive.isExhausted())) return;
  if (!audit_) audit_.emplace(context());
  audit_->archive(archive);
}

}  // namespace LSCM::Details
