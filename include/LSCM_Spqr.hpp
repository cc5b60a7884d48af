#pragma once

#include <Amesos2_Solver.hpp>
#include <Teuchos_RCP.hpp>

#include "LSCM_Types.hpp"

namespace LSCM {

/// An Amesos2 solver for rectangular matrices, on SuiteSparseQR (licensed under the GPL).
///
/// It gives the least-squares solution of a tall system, and the shortest solution of a wide one, for any
/// number of right-hand sides. It gathers the matrix and the vectors on rank 0, and works there alone. If the
/// matrix lacks full rank, the numeric phase throws std::runtime_error on every rank.
///
/// Parameters: `Transpose`, and in the sublist `SPQR` the `Rank Tolerance` (7e-15). A column counts as
/// dependent when no more than that fraction of its length lies outside the span of those before it.
Teuchos::RCP<Amesos2::Solver<CrsMatrix, MultiVector>> createSpqr(
    const Teuchos::RCP<const CrsMatrix>& matrix, const Teuchos::RCP<MultiVector>& x = Teuchos::null,
    const Teuchos::RCP<const MultiVector>& b = Teuchos::null);

/// Registers that solver with Trilinos' factory, so that
/// Trilinos::Details::getLinearSolver<MultiVector, Tpetra::Operator<double>, double>("LSCM", "SPQR") returns
/// it.
void registerLinearSolverFactory();

}  // namespace LSCM
