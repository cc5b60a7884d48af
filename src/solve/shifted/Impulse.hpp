#pragma once

#include "solve/shifted/PencilAnalysis.hpp"
#include "solve/shifted/StepCorrector.hpp"

namespace LSCM::Details {

/// Takes values that contradict a constraint to their impulsive limit.
///
/// An impulse moves the unknowns along the pencil's subspace of infinite eigenvalues, and conserves the rest:
/// momentum across a rod, the charge of two capacitors. With P the projector that drops that subspace, the
/// limit x* of x0 is consistent, and has P (x0 - x*) = 0. The stages of a step meet the constraints wherever
/// it starts, so their polynomial gives values y at the start that are nearer to consistent, and x = y + P
/// (x0 - y) is the next start. No step is short, so rounding errors are not amplified.
class Impulse {
 public:
  /// The entries in the mask `open` are only a guess, and are chosen so that the others need not jump. Those
  /// in `held` do not jump, as if a further impulse held them. Both masks may be empty.
  Impulse(SparseContext& context, StepCorrector& corrector, const PencilStructure& structure, Vectors open,
          Vectors held)
      : context_(context),
        corrector_(corrector),
        structure_(structure),
        open_(std::move(open)),
        held_(std::move(held)) {}

  /// The limit, from steps like `x`, which is constant at the values given. It is empty if an iteration
  /// fails.
  Vectors limit(const Piece& x, const StepCorrector::Aim& aim);
  /// At index 3, what a step leaves of the constraints returns in the next as an impulse, amplified by up to
  /// the fourth power of the degree. So both `reference` and the step x are put on them, the latter by the
  /// part of their `offset` that an impulse would move. Returns the change of x's end.
  Vectors settle(const Piece& reference, const Vectors& offset);

  /// \name After limit()
  /// \{
  /// P v, or empty vectors if a solve fails.
  Vectors conserved(const Vectors& v) const;
  /// Whether the constraints fix the open entries.
  bool determinesOpen(const Vectors& sizes) const;
  /// \}

 private:
  /// Factors the pencil at a point for P.
  bool factorAt(const Piece& x, double place, const Vectors& values, const Vectors& slopes);
  /// S v, for S = shift W^-1 E. It is 1 on the finite eigenvalues, and nilpotent on the infinite ones.
  Vectors shiftedInverse(const Vectors& v) const;
  /// The change that a residual stands for, without the impulses that W^-1 adds to it.
  Vectors withoutImpulses(const Vectors& residual) const;
  /// By how much values miss the equations that have no derivative.
  Vectors drift(const Piece& x, double place, const Vectors& values) const;
  /// y + P (x0 - y), with the open and the held entries.
  Vectors nextStart(const Vectors& consistent, const Vectors& target, const Piece& x) const;
  /// A start near the constraints, for values that are too far from them for a step.
  Vectors approach(const Piece& x);
  /// The u on the open entries with u - P u = right there.
  Vectors solveOpen(const Vectors& right, const Vectors& sizes) const;
  /// The u on the held entries with P u = right there.
  Vectors solveHeld(const Vectors& right, const Vectors& sizes) const;

  SparseContext& context_;
  StepCorrector& corrector_;
  const PencilStructure& structure_;
  Vectors open_;
  Vectors held_;
};

}  // namespace LSCM::Details
