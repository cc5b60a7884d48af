#include "solve/derivative/Joint.hpp"

#include <algorithm>
#include <cmath>

#include "base/Difference.hpp"
#include "base/Text.hpp"
#include "problem/HostSystem.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// Two delays are the same within this fraction, which differences resolve. A value has jumped if it is off
/// by this much more than the tolerance.
constexpr double sameFraction = 1e-6;

}  // namespace

Joint::Joint(const Subject& subject, const Segment& before, const Turn& turn, const Segment* after,
             double step)
    : subject_(subject),
      before_(before),
      turn_(turn),
      after_(after),
      step_(step),
      t_(before.finish()),
      causes_(length(turn.causes)),
      state_(stateOf(before.x, t_, subject.constants())),
      sizes_(subject) {
  const Piecewise& x = before.x;
  const int last = x.mesh().find(t_);
  state_.constants = subject.parameters;
  state_.constants.insert(state_.constants.end(), before.turn->discrete.begin(), before.turn->discrete.end());
  sizes_.time = x.mesh().width(last);
  for (int j = 0; j < subject.unknowns(); ++j) {
    const double magnitude = x.space().magnitude(x.on(last), j);
    sizes_.value[j] = magnitude > epsilon * subject.floors[j] ? magnitude : subject.floors[j];
    sizes_.slope[j] = std::abs(state_.slope[j]) + sizes_.value[j] / sizes_.time;
  }
  for (int k = 0; k < subject.constants(); ++k) sizes_.constants[k] = naturalSize(state_.constants[k]);

  // Where the branches meet, x' does too, and the time of the turn does not matter.
  const std::vector<Switch>& switches = subject.problem.switching->switches;
  const auto isKink = [&switches](int row) { return row < length(switches) && switches[row].continuous; };
  if (after != nullptr && turn.events.empty() && subject.index <= 1 &&
      std::all_of(turn.causes.begin(), turn.causes.end(), isKink))
    causes_ = 0;
  drift_ = slopesAlong(motionOf(x, t_, subject.constants()));
  const Local later = after != nullptr ? stateOf(after->x, t_, 0) : Local(subject);
  for (int j = 0; j < subject.unknowns(); ++j) drift_[causes_ + j] -= later.slope[j];
}

void Joint::fail(Status status, const std::string& reason) const {
  throw Failure{status, concat("At t = ", roundedTime(t_), ' ', reason)};
}

Values Joint::outcome(const Local& change, double factor) const {
  const ProblemData& stated = subject_.stated;
  const Switching& switching = *stated.switching;
  const int parameters = length(subject_.parameters);
  Local at = state_;
  at.add(factor, change);
  const double t = t_ + at.time;
  const bool gathers = stated.host && !subject_.isSparse;
  auto [x, dx] = argumentsAt(subject_, at);
  const int own = stated.host ? length(x) : stated.size();
  const auto view = [](const Values& list, const char* name) {
    return VectorView<const double>(list.data(), length(list), name);
  };
  before_.turn->mode.hold(switching);
  switching.hold({at.constants.begin() + parameters, at.constants.end()});
  if (stated.host) subject_.problem.host->hold({at.constants.begin(), at.constants.begin() + parameters});

  Values result;
  const Values ofSwitches = switchFunctions(switching, {1, &t, x.data(), dx.data()}, length(x));
  for (int i = 0; i < causes_; ++i) {
    const int event = turn_.causes[i] - length(ofSwitches);
    result.push_back(event < 0 ? ofSwitches[turn_.causes[i]]
                               : switching.events[event].function(t, view(x, "x"), view(dx, "dx")));
  }
  for (const int event : turn_.events) {
    Values next = x;
    if (switching.events[event].reset)
      switching.events[event].reset(t, view(x, "x"), view(dx, "dx"), {next.data(), own, "next"});
    x = std::move(next);
  }
  x.resize(own);
  if (gathers) x = subject_.problem.host->share()->gather(x.data());
  std::copy(x.begin(), x.end(), at.value.begin());
  result.insert(result.end(), at.value.begin(), at.value.end());
  for (const double value : switching.values()) result.push_back(value);
  return result;
}

Values Joint::slopesAlong(const Local& change) const {
  double rate = std::abs(change.time) / sizes_.time;
  for (const auto list : {&Local::value, &Local::slope, &Local::constants})
    for (int j = 0; j < length(change.*list); ++j)
      rate = std::max(rate, std::abs((change.*list)[j]) / (sizes_.*list)[j]);
  rate = subject_.share->team().max(rate);
  Values slopes =
      slopeAtZero([&](double factor) { return outcome(change, factor); }, rate > 0 ? step_ / rate : 1);
  // What no event sets passes exactly.
  for (int j = 0; j < subject_.unknowns() && turn_.events.empty(); ++j) slopes[causes_ + j] = change.value[j];
  return slopes;
}

double Joint::delayOf(const Values& slopes) const { return causes_ > 0 ? -slopes[0] / drift_[0] : 0; }

double Joint::delay(const Local& change) const { return delayOf(slopesAlong(change)); }

Local Joint::passed(const Local& change, const Values& slopes, double lag) const {
  const Values all = sum(slopes, drift_, lag);
  const auto values = all.begin() + causes_;
  Local result(subject_);
  result.value.assign(values, values + subject_.unknowns());
  result.constants = change.constants;
  std::copy(values + subject_.unknowns(), all.end(), result.constants.begin() + length(subject_.parameters));
  return result;
}

Local Joint::pass(const Local& change) const {
  const Values slopes = slopesAlong(change);
  const double lag = delayOf(slopes);
  if (!std::isfinite(lag))
    fail(Status::Singular,
         "a function only touches zero, so the time of its event or switch has no derivative.");
  // Newton's correction changes no constant, and is too small to part two crossings.
  const bool movesParameters =
      std::any_of(change.constants.begin(), change.constants.begin() + length(subject_.parameters),
                  [](double c) { return c != 0; });
  for (int i = 1; i < causes_ && movesParameters; ++i) {
    const double other = -slopes[i] / drift_[i];
    if (std::abs(other - lag) > sameFraction * (std::abs(other) + std::abs(lag)))
      fail(Status::NotConverged,
           "two events or switches coincide, which a change of the parameters would part. Move a parameter a "
           "little.");
  }
  return passed(change, slopes, lag);
}

Local Joint::passBack(const Local& later, double byDelay) const {
  const Share& share = *subject_.share;
  Local earlier(subject_);
  Local unit(subject_);
  const auto take = [&](Values Local::*list, int entry) {
    if (entry >= 0) (unit.*list)[entry] = 1;
    const Values slopes = slopesAlong(unit);
    const double lag = delayOf(slopes);
    const double slope = product(later, passed(unit, slopes, lag), share.team()) + byDelay * lag;
    if (entry < 0) return;
    (earlier.*list)[entry] = slope;
    (unit.*list)[entry] = 0;
  };
  for (int place = 0; place < share.total(); ++place) {
    take(&Local::value, share.find(place));
    take(&Local::slope, share.find(place));
  }
  for (int k = 0; k < subject_.constants(); ++k) take(&Local::constants, k);
  return earlier;
}

void Joint::checkValues(const std::vector<int>& unknowns) const {
  const Values set = outcome(Local(subject_), 0);
  const Local found = stateOf(after_->x, t_, 0);
  double jump = 0;
  for (const int j : unknowns)
    jump = std::max(jump, std::abs(found.value[j] - set[causes_ + j]) /
                              (std::abs(found.value[j]) + sizes_.value[j] + subject_.floors[j]));
  if (subject_.share->team().max(jump) > sameFraction + 2 * subject_.options.relativeTolerance)
    fail(Status::NotConverged,
         "values jump as under an impulse, and such a jump is not differentiated. Let an event set all "
         "values that change.");
}

}  // namespace LSCM::Details
