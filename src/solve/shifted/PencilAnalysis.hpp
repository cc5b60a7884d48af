#pragma once

#include <memory>
#include <optional>

#include "base/Archive.hpp"
#include "solve/shifted/ShiftedSystems.hpp"

namespace LSCM::Details {

/// What the shifted systems show of the equations at one point.
struct PencilStructure {
  void archive(Archive& archive) { archive(regular, index, freedom, shift, sign, mayTurn, growth); }

  bool regular = true;
  std::optional<int> index;
  std::optional<int> freedom;
  /// One far beyond all finite eigenvalues, and the sign of the determinant there, or 0.
  double shift = 0;
  int sign = 0;
  bool mayTurn = false;
  /// A bound on the rate at which a mode grows, if there is one to be had cheaply.
  double growth = 0;
};

/// Far beyond the finite eigenvalues, (s E + B)^-1 grows like s^(index - 1), and the determinant like s to
/// the degrees of freedom. That is the structure of the equations with frozen coefficients, which is the true
/// one for Hessenberg forms and where the null space of E is constant. `span` is the length of the run.
PencilStructure analysePencil(SparseContext& context, ShiftedSystems& shifted,
                              const std::shared_ptr<const Pencil>& pencil, const Vectors& sizes, double span);

/// 1 for the differentiated unknowns that are not known to grow by less than a factor of e in this time.
Vectors mayGrow(const SparseContext& context, const Pencil& pencil, const Vectors& sizes, double span);

/// Whether E has fewer rows than columns that are not zero, so that its null space may turn when it changes.
bool mayTurn(const SparseContext& context, const Pencil& pencil, const Vectors& sizes);

}  // namespace LSCM::Details
