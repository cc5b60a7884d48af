#pragma once

#include <vector>

#include "base/Archive.hpp"
#include "solve/estimate/LocalError.hpp"

namespace LSCM::Details {

// The choice of a step's length and degree. These are pure functions: they see no model and solve nothing.

/// What is fixed for a run.
struct ControlLaw {
  double tolerance;       ///< for the local errors
  double noiseTolerance;  ///< for the amplified rounding errors that a step's tail shows
  int index;
  int degree;       ///< that of a step which the tolerance limits
  int leastDegree;  ///< that of the shortest steps
  /// Of the problem; 0 if it is unknown.
  double timeScale = 0;
};

/// What the controller remembers from step to step.
struct Control {
  /// The length to try next. A stop or a bound may cut it.
  double width = 0;
  /// The length at which the last step would just have met the tolerance; 0 if its error did not show that.
  double optimum = 0;
  /// A floor of the residual that shorter steps have shown to be the model's own rounding error.
  double modelNoise = 0;
  /// Of the last step accepted, if it had one: see spectrumOf.
  std::vector<double> spectrum;
  double spectrumWidth = 0;

  void archive(Archive& archive) { archive(width, optimum, modelNoise, spectrum, spectrumWidth); }
};

/// The trials of the step at hand.
struct TrialLog {
  bool first = false;  ///< it is the first step of the run
  int failures = 0;    ///< of the corrector
  int rejections = 0;  ///< by the error test
  int lengthenings = 0;
  double firstWidth = 0;  ///< of those rejected
  double rejectedResidual = infinity;
  bool probesNoise = false;  ///< the next trial is so much shorter that only noise would not fall
  /// The degree of the next trial, or 0 for that of degreeFor.
  int degree = 0;
  bool raisedDegree = false;
  double rejectedWidth = infinity;  ///< of the last one
};

/// One trial.
struct Trial {
  double width;
  int degree;
  bool limited;  ///< a stop or a bound has set its length
  bool converged;
  LocalError error;
  bool canRaisePrecision;
  /// Of its solution, if it is limited or at the rounding floor.
  std::vector<double> spectrum = {};
};

struct Decision {
  enum class Action {
    Accept,
    Retry,
    Reject,  ///< a retry because of the error, for which a jump in time may be to blame
    RaisePrecision
  };
  Action action;
  Control control;
  TrialLog trials;
};

/// The error test.
bool isAcceptable(const LocalError& error, double tolerance);

Decision decide(const ControlLaw& law, Control control, TrialLog trials, const Trial& trial);

/// The end of a step of about this length from t. It leaves no sliver before the stop.
double endOfStep(double t, double width, double stop, double longest);

/// The degree for a step of this length. One that a stop or a bound keeps far shorter than the tolerance asks
/// gets the least degree that suffices, which is cheaper and amplifies rounding errors less.
int degreeFor(const ControlLaw& law, const Control& control, double width, bool limited);

}  // namespace LSCM::Details
