#include "solve/step/March.hpp"

#include <stdexcept>

#include "base/Text.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

class Marcher {
 public:
  Marcher(Stepper& stepper, long long mostSteps, const StepObserver& observer)
      : stepper_(stepper), context_(stepper.context()), mostSteps_(mostSteps), observer_(observer) {}

  March run() {
    Meter& meter = context_.meter;
    meter.work.degree = stepper_.stepping().degree;
    result_.timedOut = !repeatInTime(meter, [this] { return takeStep(); });
    meter.peers().together([this] { finish(); });
    return std::move(result_);
  }

 private:
  std::optional<double> singularAt() const {
    return stepper_.watch() != nullptr ? stepper_.watch()->singularAt() : std::nullopt;
  }

  bool end(Verdict verdict) {
    result_.attempt.verdict = std::move(verdict);
    result_.endedEarly = true;
    return false;
  }

  /// Returns whether another one is to follow. The observer comes last, since it may fail on one rank alone.
  bool takeStep() {
    if (stepper_.last()) {
      if (stepper_.steps() >= mostSteps_) return end(tooManySteps(context_.options, stepper_.time()));
      if (bytesOfSteps(kept_.size(), *stepper_.last()) > context_.memory())
        return end(stepsFillMemory(stepper_.time()));
      if (std::optional<Verdict> failure = stepper_.propose()) return end(*failure);
    }
    keep(stepper_.acceptAndFollow());
    return !result_.stopped && !singularAt() && stepper_.time() < context_.problem.end;
  }

  void keep(std::optional<Step> step) {
    if (!step) return;
    kept_.push_back(std::move(*step));
    context_.meter.work.intervals = ++result_.steps;
    context_.meter.work.reached = kept_.back().end;
    if (!observer_ || singularAt()) return;
    // A singular point may turn up that many steps back.
    if (length(kept_) > Watch::stepsPerSample + 2) kept_.pop_front();
    result_.stopped = !observer_(joined(kept_.end() - 1, kept_.end()));
  }

  void finish() {
    if (stepper_.watch() != nullptr) {
      if (!result_.stopped) stepper_.watch()->look();
      result_.growth = stepper_.watch()->growth();
    }
    if (!result_.stopped) keep(stepper_.finish());
    if (const std::optional<double> t = singularAt()) {
      end(rankChangeAt(*t));
      while (!kept_.empty() && kept_.back().begin >= *t) kept_.pop_back();
      if (!kept_.empty() && kept_.back().end > *t) kept_.back() = truncated(kept_.back(), *t);
    }
    Attempt& attempt = result_.attempt;
    if (!kept_.empty()) attempt.x = joined(observer_ ? kept_.end() - 1 : kept_.begin(), kept_.end());
    attempt.errors = stepper_.errors();
    attempt.residual = stepper_.residual();
    result_.leaptAt = stepper_.leaptAt();
    result_.metRounding = stepper_.hasMetRounding();
    result_.atFloor = stepper_.isAtFloor();
    result_.stepping = stepper_.stepping();
  }

  Stepper& stepper_;
  const Context& context_;
  long long mostSteps_;
  const StepObserver& observer_;
  Steps kept_;
  March result_;
};

}  // namespace

March march(Stepper& stepper, long long mostSteps, const StepObserver& observer) {
  return Marcher(stepper, mostSteps, observer).run();
}

bool repeatInTime(const Meter& meter, const std::function<bool()>& step) try {
  bool goesOn = true;
  while (meter.proceed([&] { return goesOn = step(); })) {
  }
  if (meter.peers().any(goesOn)) throw std::invalid_argument(stoppedUnevenly);
  return true;
} catch (const TimeIsUp&) {
  return false;
}

Verdict stepsFillMemory(double t) {
  return {Status::NotConverged, concat("The stored steps filled the memory at t = ", t,
                                       ". Raise \"Maximum Memory\", or take the steps with Monitor::step.")};
}

Verdict tooManySteps(const Options& options, double t) {
  return {Status::NotConverged,
          concat("The run used its ", options.mostIntervals, " \"Maximum Intervals\" at t = ", t,
                 ". Raise that limit, or loosen the tolerance.")};
}

std::string stoppedAt(double t) { return concat(" The monitor stopped the run at t = ", t, "."); }

}  // namespace LSCM::Details
