#include "solve/switched/SwitchedMarch.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A leg's first step is tried so many times as long as the last, but spans at most so many periods of the
/// function that has crossed, and at least so many instants.
constexpr double stepGrowth = 2;
constexpr double mostPeriods = 4;
constexpr double leastInstants = 100;
/// A first step is taken again if the part that is cut off is so many times as large as the rest, whose
/// errors it would set.
constexpr double mostOvershoot = 100;
/// So many legs may end at one instant, as when events fire each other.
constexpr int mostTurns = 200;
/// The reference has a part of the error itself.
constexpr double lagMargin = 2;
/// A change of rank within this fraction of a step before a crossing lies on the surface.
constexpr double onSurface = 1e-4;
/// So does one within this fraction of the run. Steps that close in on it are far shorter than its time is
/// known.
constexpr double onSurfaceOfRun = 1e-9;

}  // namespace

SwitchedMarch::SwitchedMarch(const Course& course, Stepping stepping)
    : course_(course),
      stepping_(std::move(stepping)),
      events_(course),
      ledger_(course),
      accumulation_(course.problem.begin),
      leaps_(course),
      time_(course.problem.begin),
      nearness_{Values(course.switches() + course.events()), {}} {
  description_.stepping = stepping_;
  stepping_.aroundReference = [this](bool begins) { events_.hold(begins); };
  outset_.t = time_;
  outset_.isStated = true;
  events_.hold(false);
  if (course.switches() > 0)
    mode_ = modeAt(*course.switching, time_, course.guess, Values(course.guess.size()));
}

/// Another run may have used the same model since the last call.
void SwitchedMarch::hold() const {
  events_.hold(false);
  mode_.hold(*course_.switching);
}

std::string SwitchedMarch::textOf(int row) const {
  const Switching& switching = *course_.switching;
  return row < course_.switches() ? switching.switches[row].text
                                  : switching.events[row - course_.switches()].text;
}

/// Whether it is a switch whose branches do not meet.
bool SwitchedMarch::isJump(int row) const {
  return row < course_.switches() && !course_.switching->switches[row].continuous;
}

std::optional<Step> SwitchedMarch::step(const Horizon& horizon) {
  failure_.reset();
  stopped_ = false;
  for (;;) {
    arrive(horizon);
    if (failure_ || stopped_ || horizon.end - time_ <= sameInstant(time_, horizon.span) / 2)
      return std::nullopt;
    if (!(opening_ ? advance(horizon) : open(horizon))) continue;
    std::optional<Crossing> crossing = nextCrossing(horizon);
    if (crossing && narrows(*crossing)) continue;
    if (std::optional<Step> step = deliver(std::move(crossing), horizon.span)) return step;
  }
}

void SwitchedMarch::arrive(const Horizon& horizon) {
  hold();
  if (!pending_ || failure_) return;
  const Crossing crossing = *std::exchange(pending_, std::nullopt);
  cross(crossing, horizon);
}

/// Returns whether the new leg has a step to search.
bool SwitchedMarch::open(const Horizon& horizon) {
  stepping_.peaks = outset_.isStated ? Values() : ledger_.peaks();
  Settling settling(course_, outset_, nearness_, horizon, stepping_);
  opening_ = settling.from(mode_);
  if (!opening_ && !waiting_.empty()) {
    fireWaiting(horizon.end);
    return false;
  }
  waiting_.clear();
  if (!opening_) {
    if (!obstacle_) obstacle_ = settling.failure();
    if (leaps_.isRecent(time_, horizon.span) && leap(horizon)) return false;
    failure_ = std::exchange(obstacle_, std::nullopt);
    if (!outset_.isStated)
      failure_->message = concat("The run does not go on from t = ", time_, ". ", failure_->message);
    return false;
  }
  obstacle_.reset();
  mode_ = opening_->mode;
  takeNoteOfStart();
  const Stride& stride = opening_->leg->last();
  const std::vector<Exit> firing = events_.arm(*opening_->crossings, stride.step, nearness_.slack);
  if (firing.empty()) return true;
  for (const Exit& exit : firing) {
    if (events_.repeats(exit)) failure_ = accumulatesAt(time_, concat('"', textOf(exit.row), '"'));
  }
  // An event at the very start fires on the first step's values, and the conditions have then served.
  outset_ = outsetAt(course_, stride, outset_.t, outset_.lag);
  nearness_.slack = slackAt(course_, *opening_, outset_.t);
  leaveLeg();
  if (!failure_) fire(firing, horizon.end);
  return false;
}

void SwitchedMarch::takeNoteOfStart() {
  const Findings found = opening_->leg->findings();
  if (outset_.isStated) findings_ = found;
  if (mode_.slides.empty() && found.index > findings_.index) findings_.index = found.index;
  stepping_.index = std::max(found.index.value_or(stepping_.index), 1);
  for (int e = 0; e < course_.events() && outset_.isStated; ++e) {
    const int row = opening_->crossings->gauges().rowOfEvent(e);
    if (!opening_->crossings->bands().leapsAtStart[row]) continue;
    findings_.warn({concat("The function of \"", textOf(row),
                           "\" is not defined or not continuous at the start, so rounding errors may fire "
                           "the event or hide it. State it without a quotient or a jump there.")});
  }
  if (outset_.isStated) return;
  const Step& step = opening_->leg->last().step;
  const Values now = Probes(step, {outset_.t}).x;
  double jump = 0;
  double impulse = 0;
  for (int j = 0; j < course_.unknowns(); ++j) {
    const double size = std::max(std::abs(now[j]), std::abs(outset_.x[j])) + course_.floors[j];
    const double change = std::abs(now[j] - outset_.x[j]) / size;
    jump = std::max(jump, change);
    if (step.space->isDifferentiated(j)) impulse = std::max(impulse, change);
    if (!beforeLeap_.empty()) ledger_.addError(j, std::abs(now[j] - beforeLeap_[j]) / size);
  }
  // What follows the values that an event has set needs no warning.
  if (opening_->jumped && course_.largest(largest(outset_.held)) == 0 &&
      course_.largest(impulse) > course_.options.relativeTolerance && !std::exchange(hasJumped_, true)) {
    findings_.warnings.push_back(
        concat("The values at t = ", time_,
               " did not meet the equations that follow, and jumped as under an impulse."));
  }
  beforeLeap_.clear();
  // The time of a switch matters by what jumps there.
  for (const int k : nearness_.crossed)
    ledger_.addTimeError(jump * lagMargin * std::abs(outset_.lag), textOf(k));
}

/// Returns whether the leg has a new step to search.
bool SwitchedMarch::advance(const Horizon& horizon) {
  std::optional<Verdict> failure = opening_->leg->advance(horizon);
  if (!failure) {
    opening_->crossings->follow(opening_->leg->last(), horizon.span, stepping_.tolerance);
    return true;
  }
  const bool again = leaps_.isRecent(time_, horizon.span);
  const std::vector<Exit> exits = again ? std::vector<Exit>() : leaps_.ahead(*opening_, time_, horizon.span);
  if (!again && exits.empty()) {
    failure_ = std::move(failure);
    return false;
  }
  outset_ = outsetAt(course_, opening_->leg->last(), time_, 0);
  if (!again) nearness_ = {slackAt(course_, *opening_, time_), {}};
  for (const Exit& exit : exits) {
    nearness_.crossed.push_back(exit.row);
    nearness_.slack[exit.row] = exit.band;
  }
  noteCauses(exits);
  mode_ = modeAfter(course_, mode_, exits);
  leaveLeg();
  if (!leap(horizon)) failure_ = std::move(failure);
  return false;
}

/// Returns whether the outset has been moved on.
bool SwitchedMarch::leap(const Horizon& horizon) {
  if (beforeLeap_.empty()) beforeLeap_ = outset_.x;
  if (!leaps_.extend(outset_, mode_, nearness_, horizon)) return false;
  description_.leaptAt = time_;
  return true;
}

/// The first that ends the leg. Events that do not fire are passed on the way.
std::optional<Crossing> SwitchedMarch::nextCrossing(const Horizon& horizon) {
  Crossings& crossings = *opening_->crossings;
  const Step& step = opening_->leg->last().step;
  events_.goBackTo(infinity);
  const auto endsLeg = [this](const Exit& exit) { return !events_.isEvent(exit) || events_.fires(exit); };
  std::optional<Crossing> crossing = crossings.firstAfter(step.begin);
  while (crossing && std::none_of(crossing->exits.begin(), crossing->exits.end(), endsLeg)) {
    for (const Exit& exit : crossing->exits)
      crossings.watch(exit.row, events_.pass(exit, crossing->t),
                      exit.jumps ? 0 : std::abs(exit.value) + exit.band);
    crossing = crossings.firstAfter(crossing->t);
  }
  if (step.end != horizon.end) return crossing;
  if (!crossing) {
    const std::vector<Exit> exits = events_.reachedAtEnd(crossings, step);
    return exits.empty() ? std::nullopt : std::optional(Crossing{step.end, exits});
  }
  // No leg could be taken from a time that the errors do not tell from the end.
  double doubt = infinity;
  for (const Exit& exit : crossing->exits)
    doubt = std::min(doubt, exit.slope != 0 ? crossings.bands().global[exit.row] / std::abs(exit.slope) : 0);
  if (step.end - crossing->t <=
      sameInstant(step.end, horizon.span) + std::min(doubt, stepping_.tolerance * step.width()))
    crossing->t = step.end;
  return crossing;
}

/// Returns whether the leg has to start again, with a shorter step.
bool SwitchedMarch::narrows(const Crossing& crossing) {
  const Step& step = opening_->leg->last().step;
  if (narrowed_ || step.begin != outset_.t || crossing.t == step.begin) return false;
  const Probes ends(step, {step.begin, (step.begin + crossing.t) / 2, crossing.t});
  double overshoot = 0;
  for (int j = 0; j < course_.unknowns(); ++j) {
    double size = opening_->leg->last().floors[j];
    for (std::size_t p = 0; p < ends.t.size(); ++p) size += std::abs(ends.x[j * ends.t.size() + p]);
    overshoot = std::max(overshoot, step.space->magnitude(step.coefficients.data(), j) / size);
  }
  const double width =
      std::max(stepGrowth * (crossing.t - step.begin), leastInstants * sameInstant(time_, 0));
  if (course_.largest(overshoot) <= mostOvershoot || width >= step.width()) return false;
  outset_.width = width;
  events_.goBackTo(step.begin);
  opening_.reset();
  narrowed_ = true;
  return true;
}

/// Of crossings that the search may have missed before this time.
void SwitchedMarch::noteDoubts(double end) {
  for (const auto& [row, t] : opening_->crossings->grazes()) {
    const bool matters = isJump(row) ? !course_.switching->switches[row].inTime : events_.isEvent({row});
    if (matters && t <= end && doubt_.empty()) {
      doubt_ = concat("Near t = ", roundedTime(t), " the function of \"", textOf(row),
                      "\" has turned back within its error of zero. Whether it has crossed is not known.");
    }
  }
  if (opening_->crossings->hasOverrun()) {
    findings_.warn(
        {"A switching function changes too quickly to be followed, so crossings may "
         "have been missed. Give a \"Maximum Step\"."});
  }
  if (const std::optional<Crossings::Graze>& gap = opening_->crossings->undefined(); gap && gap->t < end) {
    findings_.warn({concat("The function of \"", textOf(gap->row),
                           "\" is not a number on a part of the run, where the event cannot fire. "
                           "State it so that it is defined on both sides of its zero.")});
  }
}

std::optional<Step> SwitchedMarch::deliver(std::optional<Crossing> crossing, double span) {
  Leg& leg = *opening_->leg;
  const Step& whole = leg.last().step;
  double end = crossing ? crossing->t : whole.end;
  const std::optional<double> singular = leg.singularAt(crossing || end == course_.problem.end);
  if (singular &&
      *singular < end - (crossing ? std::max(onSurface * whole.width(), onSurfaceOfRun * span) : 0)) {
    failure_ = rankChangeAt(*singular);
    end = *singular;
    crossing.reset();
  }
  pending_ = std::move(crossing);
  noteDoubts(end);
  if (end <= std::max(time_, whole.begin)) return std::nullopt;
  Step step = ledger_.book(leg, end);
  leaps_.see(step, span);
  step.begin = std::exchange(time_, end);
  if (turn_ && course_.problem.keepsTurns)
    pastTurns_.push_back({step.begin, turn_->causes, turn_->events, mode_, events_.values()});
  turn_.reset();
  turns_ = 0;
  narrowed_ = false;
  return step;
}

void SwitchedMarch::cross(const Crossing& crossing, const Horizon& horizon) {
  const double t = crossing.t;
  double lag = 0;
  double period = infinity;
  std::vector<Exit> firing;
  noteCauses(crossing.exits);
  nearness_ = {slackAt(course_, *opening_, t), {}};
  const auto isOther = [this](const Exit& exit) { return !events_.isEvent(exit); };
  const bool switches = std::any_of(crossing.exits.begin(), crossing.exits.end(), isOther) &&
                        horizon.end - t > sameInstant(t, horizon.span);
  for (const Exit& exit : crossing.exits) {
    const bool fires = events_.fires(exit);
    // The next branch decides whether the function goes on beyond zero, or stays there.
    const bool waits = fires && switches && !exit.jumps && !events_.eventOf(exit).inclusive;
    if (fires) (waits ? waiting_ : firing).push_back(exit);
    if (events_.isEvent(exit) && !waits) events_.pass(exit, t);
    if (exit.row >= length(nearness_.slack)) continue;
    if (!exit.jumps) nearness_.slack[exit.row] += std::abs(exit.value - exit.level) + exit.band;
    if (exit.row < course_.switches()) nearness_.crossed.push_back(exit.row);
    const double own = fires || isJump(exit.row) ? lagOf(*opening_, events_, exit, t) : 0;
    if (std::abs(own) > std::abs(lag)) lag = own;
    if (exit.row < course_.switches() && accumulation_.see(exit, false, t, horizon.end))
      failure_ = accumulatesAt(t, concat("the switch in \"", textOf(exit.row), '"'));
    period = std::min(period, accumulation_.period(exit.row).value_or(infinity));
  }
  if (!nearness_.crossed.empty()) leaps_.begin(t);
  outset_ = outsetAt(course_, opening_->leg->last(), t, lag);
  outset_.width = std::max(std::min(stepGrowth * *outset_.width, mostPeriods * period),
                           leastInstants * sameInstant(t, horizon.span));
  const Mode next = modeAfter(course_, mode_, crossing.exits);
  leaveLeg();
  // The resets read the branches from before.
  if (!failure_) fire(firing, horizon.end);
  if (!firing.empty()) fireWaiting(horizon.end);
  mode_ = next;
}

void SwitchedMarch::fire(const std::vector<Exit>& exits, double end) {
  const double timeError = lagMargin * std::abs(outset_.lag) + epsilon * std::abs(outset_.t);
  try {
    for (const Exit& exit : exits) {
      ledger_.addTimeError(timeError, textOf(exit.row));
      if (!turn_) turn_.emplace();
      turn_->events.push_back(exit.row - course_.switches());
      stopped_ |= !events_.fire(exit, outset_, timeError);
      if (accumulation_.see(exit, true, outset_.t, end) || turns_ > mostTurns)
        failure_ = accumulatesAt(outset_.t, concat('"', textOf(exit.row), '"'));
    }
  } catch (const Failure& failure) {
    failure_ = failure;
  }
}

/// Where no branch can tell, the one before counts.
void SwitchedMarch::fireWaiting(double end) {
  for (const Exit& exit : waiting_) events_.pass(exit, outset_.t);
  if (!failure_) fire(waiting_, end);
  waiting_.clear();
}

/// Only the first crossing of an instant sets its time.
void SwitchedMarch::noteCauses(const std::vector<Exit>& exits) {
  if (turn_) return;
  turn_.emplace();
  for (const Exit& exit : exits) {
    if (!events_.isEvent(exit) || events_.fires(exit)) turn_->causes.push_back(exit.row);
  }
}

void SwitchedMarch::leaveLeg() {
  opening_->leg->describe(description_);
  ledger_.addResidual(opening_->leg->residual());
  opening_.reset();
  if (++turns_ > mostTurns + 1) failure_ = accumulatesAt(time_, "a switch");
}

void SwitchedMarch::restartAt(double t, const Values& change) {
  if (opening_) {
    hold();
    outset_ = outsetAt(course_, opening_->leg->last(), t, 0);
    nearness_ = {slackAt(course_, *opening_, t), {}};
    events_.goBackTo(t);
    pending_.reset();
    turns_ = 0;
    leaveLeg();
    time_ = t;
  }
  for (int j = 0; j < length(change) && !outset_.isStated; ++j) outset_.x[j] += change[j];
}

std::optional<Values> SwitchedMarch::probe() {
  hold();
  return opening_ ? std::optional(opening_->leg->probe()) : std::nullopt;
}

March SwitchedMarch::description() const {
  March march = description_;
  if (opening_) opening_->leg->describe(march);
  march.endedEarly = failure_.has_value();
  return march;
}

Attempt SwitchedMarch::attempt(const std::string& obstacle) const {
  const March march = description();
  Attempt attempt = ledger_.judge(
      time_, events_.errors(),
      march.leaptAt ? concat("The model has an infinite slope near t = ", roundedTime(*march.leaptAt),
                             ", which no step resolves.")
                    : obstacle);
  if (opening_) attempt.residual = std::hypot(*attempt.residual, opening_->leg->residual());
  attempt.findings = findings_;
  attempt.turns = pastTurns_;
  if (stopped_ && turn_ && course_.problem.keepsTurns)
    attempt.turns.push_back({time_, turn_->causes, {}, mode_, events_.values()});
  if (march.growth.isHidden()) attempt.findings.warnings.emplace_back(hiddenGrowth);
  if (hasDoubts() && !failure_) attempt.findings.warnings.push_back(doubt_);
  if (stopped_) attempt.verdict.message += concat(" An event has stopped the run at t = ", time_, ".");
  if (failure_) attempt.verdict = *failure_;
  return attempt;
}

void SwitchedMarch::archive(Archive& archive) {
  outset_.held.resize(course_.unknowns());
  archive(time_, outset_.t, outset_.lag, outset_.width);
  for (Values* list : {&outset_.x, &outset_.dx, &outset_.errors, &outset_.slopeErrors, &outset_.held})
    archiveOwn(archive, *course_.share, *list);
  outset_.isStated = false;
  archive(mode_, nearness_.slack, nearness_.crossed, events_, ledger_, findings_, doubt_, hasJumped_,
          stepping_.index);
  const auto isSwitch = [this](int k) { return k >= 0 && k < course_.switches(); };
  Archive::expect(length(mode_.values) == course_.switches() &&
                  length(nearness_.slack) == course_.switches() + course_.events() &&
                  std::all_of(nearness_.crossed.begin(), nearness_.crossed.end(), isSwitch));
  for (const Slide& slide : mode_.slides) {
    Archive::expect(!slide.members.empty());
    for (const Slide::Member& member : slide.members) Archive::expect(isSwitch(member.index));
  }
}

}  // namespace LSCM::Details
