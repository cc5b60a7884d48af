#pragma once

#include <Teuchos_RCP.hpp>

#include "LSCM_Types.hpp"
#include "discrete/Collocation.hpp"

namespace LSCM::Details {

/// Assembles a Collocation into distributed Tpetra objects, in the coordinates of a basis.
///
/// Each rank has the rows and columns of its intervals; the conditions follow the last interval's rows.
/// Within an interval, row node * equations + equation belongs to that equation at that node.
/// The calls are collective.
class SparseAssembly {
 public:
  SparseAssembly(Collocation& collocation, Basis basis);

  /// Linearises at x, sets the residual, and makes both matrices.
  void assemble(const Piecewise& x, Residual& residual);

  Teuchos::RCP<const CrsMatrix> matrix() const { return matrix_; }
  /// One row per differentiated unknown and inner mesh point: a weight times left value minus right value.
  Teuchos::RCP<const CrsMatrix> constraints() const { return constraints_; }

  Teuchos::RCP<Vector> toVector(const Residual& residual) const;
  void toResidual(const MultiVector& r, int column, Residual& residual) const;
  /// Minus the constraints' values at x, with no rounding error from a change of basis.
  Teuchos::RCP<Vector> gaps(const Piecewise& x) const;
  const BasisCoordinates& coordinates() const { return coordinates_; }

 private:
  void assembleConstraints();

  Collocation& collocation_;
  BasisCoordinates coordinates_;
  Teuchos::RCP<const Map> domain_;
  Teuchos::RCP<const CrsMatrix> matrix_;
  Teuchos::RCP<const CrsMatrix> constraints_;
  std::vector<double> constraintWeights_;
};

}  // namespace LSCM::Details
