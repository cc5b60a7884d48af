#pragma once

#include <memory>
#include <vector>

#include "solve/shifted/SparseContext.hpp"
#include "solve/shifted/Tableau.hpp"

namespace LSCM::Details {

/// All unknowns on one step: `origin` plus a polynomial with the values z at the tableau's points. Kept
/// apart, the two hold more digits than their sum, and derivatives round only with the change during the
/// step.
struct Piece {
  /// The constant origin + start.
  static Piece constant(double begin, double end, int degree, const Vectors& origin, const Vectors& start);

  int degree() const { return z.count() - 1; }
  const Tableau& tableau() const { return Tableau::of(degree()); }
  double width() const { return end - begin; }
  double placeOf(double t) const { return (t - begin) / width(); }
  /// They lie inside, so that an input which jumps at an end is read on this side.
  std::vector<double> timesAt(const std::vector<double>& places) const;

  /// Without the origin.
  Vectors valuesAt(const std::vector<double>& places) const { return z.mixed(tableau().valuesAt(places)); }
  Vectors slopesAt(const std::vector<double>& places) const;
  /// With the origin.
  Vectors stateAt(double place) const { return valuesAt({place}).add(1, origin); }
  Vectors stages() const { return z.columns(1, degree()); }
  /// The same function in storage of its own, and of a degree that is no lower.
  Piece raised(int toDegree) const;

  Vectors residualAt(SparseContext& context, const std::vector<double>& places) const;
  /// Null outside the model's domain.
  std::shared_ptr<const Pencil> pencilAt(SparseContext& context, double place, const Vectors& sizes) const;
  /// Per unknown, its largest magnitude plus its floor.
  Vectors sizes(const SparseContext& context) const { return sizesOf(context, z); }
  /// The same of other values with this origin.
  Vectors sizesOf(const SparseContext& context, const Vectors& values) const {
    return values.envelope(origin).add(1, context.floors());
  }
  /// Gives the algebraic unknowns the values at 0 with which their degree is N - 1.
  void close(const SparseContext& context) const;
  /// Sets the stages from the continuation of the step before, without the terms that would not converge.
  void predictFrom(const SparseContext& context, const Piece& before) const;

  double begin = 0;
  double end = 0;
  Vectors origin;
  Vectors z;
};

}  // namespace LSCM::Details
