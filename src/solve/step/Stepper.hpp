#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "solve/estimate/GlobalError.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/step/Controller.hpp"
#include "solve/step/HiddenSwitches.hpp"
#include "solve/step/Track.hpp"
#include "solve/step/Watch.hpp"

namespace LSCM::Details {

/// The first step of a nonlinear problem is at most this fraction of the run. Long steps round less, but from
/// a mere guess one may find another branch.
constexpr double firstFraction = 1.0 / 16;

/// A scaled residual below this is within a few digits of the rounding errors.
constexpr double roundedResidual = 1e-12;

/// How a run takes its steps.
struct Stepping {
  int index = 0;
  int degree = 0;
  double tolerance = 0;       ///< for the local errors
  double noiseTolerance = 0;  ///< for the rounding errors that a step shows
  Arithmetic arithmetic;
  /// Whether a reference of higher degree takes the same steps. Their difference is the global error.
  bool estimates = true;
  /// The steps to take, without any control; null to choose them.
  std::shared_ptr<const Mesh> mesh;
  double longestStep = infinity;
  double floorFactor = 1;  ///< on the absolute tolerances of the local errors
  /// Per unknown, what the reference adds to the initial values: the error that they bring along.
  std::vector<double> initialErrors;
  /// The reference has those values so much later, as after an event whose time has an error.
  double lag = 0;
  /// Of a run before this one, the largest magnitudes of the unknowns.
  std::vector<double> peaks;
  ReferenceHook aroundReference;
};

/// The stepping for the options, with a local tolerance that is this fraction of theirs.
Stepping steppingFor(const Context& context, int index, double fraction);

/// Solves an initial-value problem step by step, with control of the local error and an estimate of the
/// global one. It works on one rank. Nothing that a step depends on changes before accept(), so after a
/// failure or an exception it can go on.
class Stepper {
 public:
  /// The problem has independent conditions at its start.
  Stepper(const Context& context, ProblemData problem, Stepping stepping);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  ~Stepper() = default;

  /// Finds a first step that is accurate enough, from a guess, and perhaps a length to try. Returns the
  /// verdict if there is none.
  std::optional<Verdict> proposeFirst(const TimeFunction& guess, std::optional<double> width);
  /// The same for the step from time().
  std::optional<Verdict> propose();
  /// The same, but it gives up early where the values at time() may contradict a constraint.
  bool proposeIfConsistent();

  const Piecewise& proposal() const { return main_.x(); }
  double proposalResidual() const { return error_.residual; }
  /// Per unknown, its relative error, as far as known.
  std::vector<double> proposalErrors() const;
  /// How far it has moved the values at time(), relative to their sizes.
  double proposalMove() const { return main_.leftMove(); }

  /// Takes the step proposed, and returns the one before it, which has followed it and is now final. The
  /// errors are those of the final steps.
  std::optional<Step> acceptAndFollow();
  /// Makes the last step final.
  std::optional<Step> finish();
  /// Takes the step proposed as it is.
  void accept();

  // For a run that a host drives.
  /// No step goes beyond `end`, at which the run so far has this length.
  void setEnd(double end, double runLength);
  void addBreakpoints(const std::vector<double>& times);
  /// Goes on from a time in or near the last step, with a model or values that may have changed.
  void restartAt(double t, const std::vector<double>& change = {});
  /// If a step from time() to the next stop would be a sliver, tries one that replaces the last and spans
  /// both. Returns whether that is now proposed. It then has to be accepted.
  bool proposeWithLast();
  /// Times that differ by no more than this are meant to be the same.
  double negligibleTime() const;
  /// The reference minus the solution, at a time in or near the last step.
  std::vector<double> errorsAt(double t) const;
  void archive(Archive& archive);

  /// From now on watches the steps, of which this is the structure at the start.
  void watchFrom(const Structure& structure);
  Watch* watch() { return watch_ ? &*watch_ : nullptr; }
  const Watch* watch() const { return watch_ ? &*watch_ : nullptr; }

  const Context& context() const { return context_; }
  const Stepping& stepping() const { return stepping_; }
  double time() const { return run_.time; }
  const std::optional<Step>& last() const { return main_.carry().last; }
  /// The same of the reference, if there is one.
  std::optional<Step> lastOfReference() const {
    return hasReference() ? reference_.carry().last : std::nullopt;
  }
  const std::vector<double>& stops() const { return stops_; }
  long long steps() const { return run_.steps; }
  /// Per unknown, the largest relative error so far.
  const std::vector<double>& errors() const { return run_.errors; }
  double residual() const;
  /// The last time at which the run has passed an infinite slope.
  const std::optional<double>& leaptAt() const { return leaptAt_; }
  /// Whether rounding errors, rather than the tolerance, have limited some steps, and most steps.
  bool hasMetRounding() const {
    return run_.stepsAtFloor > 0 ||
           run_.squares < std::pow(roundedResidual, 2) * static_cast<double>(run_.steps);
  }
  bool isAtFloor() const { return 2 * run_.stepsAtFloor > run_.steps; }

 private:
  /// The state of the run, besides the carries.
  struct Run {
    double time = 0;
    Control control;
    double anchor = 0;
    bool valuesMoved = false;  ///< they are not those in which the last step ended
    bool referenceFailed = false;
    std::vector<double> errors;
    double squares = 0;  ///< of the residuals
    long long steps = 0;
    long long stepsAtFloor = 0;
    /// The floors for the next step, and the largest magnitudes so far.
    std::vector<double> floors;
    std::vector<double> peaks;

    void archive(Archive& archive);
  };
  /// All that a step depends on.
  struct Snapshot {
    Run run;
    Track::Carry main;
    Track::Carry reference;
  };
  /// One interval to solve, and how.
  struct Task {
    double end;
    int degree;
    Effort effort;
    bool limited;  ///< a stop or a bound has set its length
  };

  ControlLaw law() const;
  double timeScale() const { return last() ? time() - problem_.begin : firstScale_; }
  double shortestStep() const;
  double nextStop() const;
  /// Moves on to a breakpoint that is too near for a step.
  void passNegligibleTime();
  bool leap();
  std::optional<Correction> search(const TimeFunction& guess, int mostTrials);
  Correction tryStep(const Task& task, const TimeFunction& guess, const std::optional<Step>& source);
  Correction solveFirst(const Task& task, double goal);
  Correction measure(Correction correction);
  double allowedMove() const;
  bool needsProjection(const Task& task) const;
  bool project(const Task& task);
  bool stopsAtJump(double end);
  void solveReference();
  bool findReference();
  void advance();
  void followSizes();
  void compare(const std::optional<Step>& step, const std::optional<Step>& reference);
  Snapshot snapshot() const { return {run_, main_.carry(), reference_.carry()}; }
  void restore(Snapshot snapshot);
  bool hasReference() const { return stepping_.estimates && !run_.referenceFailed; }

  ProblemData problem_;
  std::vector<double> initialErrors_;            ///< at the start of this run
  std::optional<ProblemData> referenceProblem_;  ///< if its initial values differ
  Options options_;
  Options referenceOptions_;
  Run run_;
  Context context_;
  Stepping stepping_;
  std::vector<double> floors_;  ///< of the tolerance
  std::vector<double> stops_;   ///< breakpoints, given or found
  Track main_;
  Track reference_;
  std::optional<Watch> watch_;
  std::optional<double> leaptAt_;
  Chatter chatter_;

  std::optional<Snapshot> beforeLast_;  ///< if the last step ended at a stop of the host's

  // Of the step proposed.
  LocalError error_;
  Control control_;
  double anchor_ = 0;
  double projection_ = 0;  ///< the factor by which its left end was projected, or 0
  bool referenceSolved_ = false;
  double firstScale_ = 0;  ///< the first length tried for the first step
  bool sized_ = false;     ///< the floors come from a solution, and not from a guess
};

}  // namespace LSCM::Details
