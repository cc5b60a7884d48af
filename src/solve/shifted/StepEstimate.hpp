#pragma once

#include <optional>

#include "solve/shifted/InputGuards.hpp"
#include "solve/shifted/StepCorrector.hpp"

namespace LSCM::Details {

/// The errors of a step, from the equations at the nodes of a degree that is higher by two. The step has not
/// met those, so this overdetermined residual is what confirms it.
class StepEstimate {
 public:
  /// The corrector has just solved x.
  StepEstimate(SparseContext& context, StepCorrector& corrector, const Piece& x);

  /// The square of the residual's norm over the step, with each row divided by its terms.
  double squaredResidual() const;
  /// The relative error that the step adds, from one correction towards the higher degree. Errors far below
  /// `tolerance` are only rough. It is infinite if the correction fails.
  double localError(double tolerance);
  std::optional<double> findPulse(const PulseGrid& grid, double tolerance) const;
  /// After localError(): solves the step at the higher degree, from a start that differs by `offset`.
  StepCorrection followReference(const Vectors& offset, const StepCorrector::Aim& aim);

  /// The solution of higher degree less x, as far as it has been found.
  const Piece& difference() const { return difference_; }
  /// That solution itself.
  Piece reference() const { return {x_.begin, x_.end, x_.origin, difference_.z.copy().add(1, raised_.z)}; }
  /// Per unknown, the relative error that this stands for.
  Vectors errors() const;

 private:
  SparseContext& context_;
  StepCorrector& corrector_;
  const Piece& x_;
  Vectors sizes_;
  Piece raised_;
  std::unique_ptr<StepSystem> system_;
  Vectors defect_;
  Piece difference_;
};

}  // namespace LSCM::Details
