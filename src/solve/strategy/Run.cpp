#include "solve/strategy/Run.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/setup/Mirror.hpp"

namespace LSCM::Details {
namespace {

/// A run without an end, a target or a step to go by is first taken to be of this length.
constexpr double defaultLength = 1;
/// It is then taken to be so many times as long as the time passed, so that a step has room to grow.
constexpr double headroom = 16;

}  // namespace

Run::Run(ProblemData problem, Options options, const Team& team)
    : stated_(std::move(problem)),
      options_(std::move(options)),
      team_(workersFor(stated_, team)),
      meter_(peersFor(stated_, team), options_.mostSeconds),
      time_(stated_.begin) {
  if (options_.fixesMesh())
    throw std::invalid_argument(
        "An Integrator chooses its steps, and takes no \"Intervals\" or \"Mesh\". Use \"Maximum Step\".");
  for (const Condition& condition : stated_.conditions) {
    if (isAtStart(condition, stated_)) continue;
    throw std::invalid_argument(concat("The condition \"", condition.text,
                                       "\" does not lie at the start, t = ", stated_.shown(stated_.begin),
                                       ". An Integrator needs an initial-value problem; use a Solver."));
  }
  options_.checkTolerances(stated_.size());
}

const State& Run::usersState() {
  if (!stated_.mirrored && stated_.bounds.empty()) return state();
  shown_ = inUsersTime(stated_, state());
  clampTo(stated_.bounds, shown_.x.data());
  return shown_;
}

bool Run::hasEnd() const { return Interval{stated_.begin, stated_.end}.hasEnd(); }

void Run::agreeOn(const Target& target) const {
  std::vector<double> bounds{target.t, -target.t};
  if (peers().size() > 1) peers().max(bounds);
  if (std::isnan(target.t) || bounds[0] != -bounds[1])
    throw std::invalid_argument(concat("The time to advance to is ", target.t,
                                       std::isnan(target.t) ? "." : " here, but not on every rank."));
  if (target.t < time_ || (!target.firstStep && !Interval{time_, target.t}.hasEnd())) {
    throw std::out_of_range(concat("The Integrator is at t = ", stated_.shown(time_),
                                   ", and cannot advance to ", stated_.shown(target.t),
                                   ". The time has to be finite, and not ",
                                   stated_.mirrored ? "later." : "earlier."));
  }
}

double Run::horizon(const Target& target, double now, double negligible) {
  const double aim = Interval{now, target.t}.hasEnd() ? target.t : now;
  double end = stated_.end;
  if (hasEnd() && now + negligible < stated_.end && aim <= stated_.end) {
    runLength_ = stated_.end - stated_.begin;
  } else {
    double length = std::max(aim, now) - stated_.begin;
    if (length == 0)
      length = options_.initialStep.value_or(std::isinf(options_.longestStep) ? defaultLength
                                                                              : options_.longestStep);
    if (runLength_ < 2 * length || runLength_ > headroom * length) runLength_ = headroom * length;
    end = stated_.begin + runLength_;
  }
  return target.isStop && target.t > now ? std::min(end, target.t) : end;
}

double Run::timeReached(const Target& target, double stepperTime) const {
  return shortfall_ || target.firstStep ? std::clamp(stepperTime, time_, target.t) : target.t;
}

void Run::refuseState() const {
  throw std::logic_error(
      concat("There is no state (", shortfall_->status, "): ", inUsersTime(stated_, shortfall_->message)));
}

}  // namespace LSCM::Details
