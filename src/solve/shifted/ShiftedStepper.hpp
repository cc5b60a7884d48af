#pragma once

#include <optional>
#include <vector>

#include "solve/estimate/GlobalError.hpp"
#include "solve/shifted/Beginning.hpp"
#include "solve/shifted/Pace.hpp"
#include "solve/shifted/RoundingModel.hpp"
#include "solve/shifted/StepEstimate.hpp"
#include "solve/shifted/Trials.hpp"

namespace LSCM::Details {

/// How a run takes its steps.
struct ShiftedStepping {
  double tolerance = 0;  ///< for the error that one step adds
  /// With given steps it may do without any estimate. Only the global one follows a second solution.
  enum class Estimate { None, Local, Global } estimate = Estimate::Global;
  /// Even where the square step seems sound.
  bool leastSquares = false;
  /// The reference has its initial values so much later, as after an event whose time has an error.
  double lag = 0;
  ReferenceHook aroundReference = nullptr;
};

/// Takes the steps of an initial-value problem through shifted systems. Every call is collective.
class ShiftedStepper {
 public:
  /// `span` is the length of the run. The breakpoints rise.
  ShiftedStepper(SparseContext& context, const ShiftedStepping& stepping, const StartValues& start,
                 double begin, double span, std::vector<double> breakpoints);

  enum class Progress { Accepted, Rejected, Failed };
  /// Tries one step that ends no later than `limit`; a given one ends there, and is accepted if it converges.
  Progress attempt(double limit, bool given = false);
  /// Goes on from a time in the last step, with this change of the differentiated unknowns, which may be
  /// empty.
  void restartAt(double t, const Vectors& change);
  /// Before the first step: what the reference adds to this rank's initial values.
  void setInitialErrors(const std::vector<double>& errors) {
    offset_ = offset_.holding(errors).multiply(context_.differentiated());
  }
  void setSpan(double span) { span_ = span; }

  double time() const { return time_; }
  /// No step is as short as this.
  double negligibleTime() const;
  /// Null before the first step.
  const Piece* last() const { return last_ ? &*last_ : nullptr; }
  /// The same of the reference, if there is one.
  std::optional<Piece> lastOfReference() const;
  /// Why the last attempt failed.
  const Verdict& failure() const { return failure_; }
  const Findings& findings() const { return findings_; }
  /// Per unknown, the largest relative error so far.
  const Vectors& errors() const { return errors_; }
  double residual() const;
  /// Whether rounding errors kept a step from its tolerance.
  bool hasMetRounding() const { return metRounding_; }
  /// Whether the least-squares step might do better than the steps taken.
  bool mayNeedLeastSquares() const;

  /// Everything that the further run depends on, gathered. Factors are dropped, so that the run that writes
  /// goes on like the one that reads.
  void archive(Archive& archive);

 private:
  using Cause = ShiftedTrials::Cause;
  /// What the iteration leaves is carried along, unlike most of a step's error. So step k leaves at most this
  /// fraction of the tolerance, and 1 / k of it.
  static constexpr double iterationShare = 0.1;

  std::optional<Verdict> survey(double limit);
  void chooseMethod();
  double endOfStep(double limit, bool given);
  StepCorrector::Aim aimFor(double width) const;
  bool repair(Piece& x, Vectors& offset);
  Progress judge(const Piece& x, const Vectors& offset, const StepCorrection& correction, bool given);
  /// They return nothing if the step has passed. The excess is its local error over the one allowed.
  std::optional<Progress> testLocally(const Piece& x, StepEstimate& estimate,
                                      const StepCorrection& correction, double& excess);
  std::optional<Progress> estimateGlobally(const Piece& x, StepEstimate& estimate, const Vectors& offset,
                                           bool given, double& doubt);
  std::optional<Progress> checkStart(const Piece& x, const StepEstimate& estimate);
  Progress accept(const Piece& x, const StepEstimate& estimate, double excess);
  Progress reject(const Piece& x, Cause cause, double excess = infinity);
  Progress fail(Verdict verdict);
  bool changesSign() const;
  /// Returns whether the residual has changed to extended precision for it.
  bool measureRounding(const Piece& x);
  int index() const;
  int order() const;
  /// Whether the differentiated unknowns are bound by constraints.
  bool hasConstraints() const;

  SparseContext& context_;
  const Options& options_;
  ShiftedStepping stepping_;
  StepCorrector corrector_;
  /// Until the first step is accepted.
  std::optional<Beginning> beginning_;
  std::optional<PencilStructure> structure_;
  double begin_;
  double span_;
  std::vector<double> stops_;
  int degree_ = 0;

  /// The state at time_ is origin_ + low_, and that of the reference solution differs by offset_.
  double time_;
  Vectors origin_;
  Vectors low_;
  Vectors offset_;
  std::optional<Piece> last_;
  std::optional<Piece> lastDifference_;
  /// The last step continues into the next.
  bool smooth_ = false;
  Pace pace_;
  long long steps_ = 0;
  ShiftedTrials trials_;

  RoundingModel rounding_;
  bool metRounding_ = false;
  bool jumped_ = false;
  double firstSize_ = 0;
  Vectors errors_;
  double squaredResidual_ = 0;
  Findings findings_;
  Verdict failure_{Status::NotConverged, ""};
};

}  // namespace LSCM::Details
