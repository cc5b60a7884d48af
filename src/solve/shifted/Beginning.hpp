#pragma once

#include <optional>

#include "solve/setup/Attempt.hpp"
#include "solve/shifted/PencilAnalysis.hpp"
#include "solve/shifted/StartValues.hpp"
#include "solve/shifted/StepCorrector.hpp"

namespace LSCM::Details {

/// What has to be found out and checked at the start of a run, beside taking the first step.
class Beginning {
 public:
  Beginning(SparseContext& context, const StartValues& start, double t);

  /// The values, with a better guess for the algebraic ones after survey().
  const Vectors& values() const { return values_; }
  /// The mask of the differentiated unknowns that have only a guess. It is empty if there are none.
  const Vectors& open() const { return open_; }
  /// The same for those that a condition holds while nominal values give way.
  const Vectors& held() const { return held_; }

  /// Analyses the equations near the start, for a first step of about this length. Returns a verdict if no
  /// run can follow.
  std::optional<Verdict> survey(StepCorrector& corrector, double length, double span,
                                PencilStructure& structure);
  /// Whether the conditions are too few by their count.
  std::optional<Verdict> countConditions(const PencilStructure& structure) const;
  /// The verdict if the constraints do not fix the open unknowns.
  Verdict leftOpen() const;
  /// Whether the first step misses a condition by more than `tolerance`.
  std::optional<Verdict> checkConditions(const Piece& first, double tolerance) const;
  /// The warning for a first step that starts away from the nominal values, if it does.
  std::optional<std::string> gaveWay(const Piece& first, double tolerance) const;

 private:
  /// The unknown in a mask that the step misses most, its given value and the step's, if the miss is too
  /// large.
  std::optional<std::pair<std::string, std::string>> largestMiss(const Piece& first, const Vectors& mask,
                                                                 double tolerance) const;
  std::optional<Piece> eulerStep(StepCorrector& corrector, double length) const;

  SparseContext& context_;
  double t_;
  bool nominal_;
  Vectors values_;
  Vectors given_;
  Vectors fixed_;
  Vectors open_;
  Vectors held_;
};

}  // namespace LSCM::Details
