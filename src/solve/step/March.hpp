#pragma once

#include <functional>

#include "solve/step/Stepper.hpp"

namespace LSCM::Details {

/// Takes each final step of a march, and returns whether to go on.
using StepObserver = std::function<bool(Piecewise step)>;

/// One run of a stepper to the end of its problem.
struct March {
  /// With the steps stored, or the last one if they were observed. Its verdict is set only if the run ended
  /// early, other than by the observer's wish.
  Attempt attempt;
  bool endedEarly = false;
  bool timedOut = false;
  bool stopped = false;  ///< by the observer
  long long steps = 0;
  bool atFloor = false;
  bool metRounding = false;
  std::optional<double> leaptAt;
  Growth growth;
  /// As it was at the end.
  Stepping stepping;
};

/// Collective over the meter's peers, each of which takes the same steps. The stepper has proposed its first
/// one. With an observer, which may be empty, only the last step is kept.
March march(Stepper& stepper, long long mostSteps, const StepObserver& observer);

/// Collective over the meter's peers. Calls `step` until it returns false, and throws std::invalid_argument
/// if it does so on some ranks only. Returns false if the time is up before.
bool repeatInTime(const Meter& meter, const std::function<bool()>& step);

/// The verdict on a run that has used all the steps that it may.
Verdict tooManySteps(const Options& options, double t);
Verdict stepsFillMemory(double t);
/// What a verdict gains if the monitor has ended the run, and the error if the ranks disagree on that.
std::string stoppedAt(double t);
constexpr const char* stoppedUnevenly =
    "The monitor stopped the run on some ranks only. Every rank has to answer alike.";

}  // namespace LSCM::Details
