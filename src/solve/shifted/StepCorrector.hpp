#pragma once

#include <memory>

#include "solve/shifted/StepSystem.hpp"

namespace LSCM::Details {

/// The square step is known to converge up to this index.
constexpr int mostSquareIndex = 3;

/// How an iteration on a step ended.
struct StepCorrection {
  enum class End { Converged, Diverged, NotFinite, Singular, LinearFailure };
  explicit operator bool() const { return end == End::Converged; }

  End end = End::Diverged;
  /// The relative size at which the corrections stopped falling, if they did so above the goal.
  double stagnation = 0;
  /// The largest ratio of a correction to the one before.
  double contraction = 0;
};

/// Newton's method on a step, or that of Gauss and Newton. It keeps the Jacobians and the factors.
class StepCorrector {
 public:
  explicit StepCorrector(SparseContext& context) : context_(context), shifted_(context) {}

  struct Aim {
    double goal;        ///< for the relative error that the iteration leaves
    double acceptable;  ///< where rounding errors stop it sooner
    /// The guess may be far off. It then takes new Jacobians as often as it needs, and damps.
    bool persistent = false;
    /// The stages have to meet the constraints, so the square step is taken.
    bool collocates = false;
  };
  /// Takes the Jacobians along x, and factors if that pays. New factors suit a step `lead` times as long.
  StepCorrection::End prepare(const Piece& x, double lead = 1);
  /// Takes Jacobians at several times of x. If E changes between them, it returns the pencil of E and B - E'.
  std::shared_ptr<const Pencil> lookForTurning(const Piece& x);
  /// Improves x, after prepare() on the same step.
  StepCorrection correct(const Piece& x, const Aim& aim);
  /// The same linearised equations for x's degree. Only the solution's own has the scheme of the options.
  std::unique_ptr<StepSystem> systemFor(const Piece& x, bool collocates = false);

  int index() const { return index_; }
  void setIndex(int index) { index_ = index; }
  /// `degree` is that of the solution.
  void useLeastSquares(int degree);
  /// From now on the null space of E may turn.
  void followTurning();
  bool followsTurning() const { return turning_; }
  bool usesLeastSquares() const { return leastSquaresDegree_ > 0; }
  /// Adapts the number of Jacobians in a step to how fast the last converged.
  void learnFrom(const StepCorrection& correction);
  /// Drops all that the steps so far have left.
  void forget();

  const ShiftedSystems& shifted() const { return shifted_; }
  ShiftedSystems& shifted() { return shifted_; }
  const StepJacobian& jacobian() const { return jacobian_; }

 private:
  int leastSamples() const;
  bool enrich(int degree);
  StepCorrection::End renew(const Piece& x);

  SparseContext& context_;
  ShiftedSystems shifted_;
  StepJacobian jacobian_;
  int index_ = 1;
  int leastSquaresDegree_ = 0;
  bool turning_ = false;
  int samples_ = 1;
  int stepsWithSamples_ = 0;
  /// The contraction that the Jacobians are expected to allow.
  double expected_ = 0;
};

}  // namespace LSCM::Details
