#pragma once

#include "base/Archive.hpp"
#include "solve/shifted/StepCorrector.hpp"

namespace LSCM::Details {

/// The relative error that rounding causes in a step. At index mu it grows like h^(1 - mu) as steps shrink.
class RoundingModel {
 public:
  /// From the response of the step to random errors of the size of its equations' terms. If the result is not
  /// well below `tolerance`, the residual changes to extended precision where it can; then this returns true.
  bool measure(SparseContext& context, StepCorrector& corrector, const Piece& x, double tolerance);
  bool isKnown() const { return error_ > 0; }
  bool isKnownFor(double width) const { return width_ == width; }
  /// Whether it is not well below the tolerance.
  bool matters(double width, int index, double tolerance) const;
  double at(double width, int index) const;

  /// Takes an error that has grown as the step shrank for the true one from rounding, if it is near enough.
  void learn(double error, double width, int index);
  /// Moves back towards the measurement.
  void relax();

  void archive(Archive& archive) { archive(error_, width_, factor_); }

 private:
  double error_ = 0;
  double width_ = 0;
  double factor_ = 1;
};

}  // namespace LSCM::Details
