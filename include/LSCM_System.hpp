#pragma once

#include <Teuchos_Describable.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <memory>
#include <string>

#include "LSCM_Solution.hpp"
#include "LSCM_Types.hpp"

namespace LSCM {

namespace Details {
struct SystemData;
struct LinearSolverData;
}  // namespace Details

/// The constrained least-squares problem: minimise |A c - r| subject to C c = 0.
///
/// Solver::assemble distributes it by intervals. docs/method.md gives the order of rows and columns.
class System {
 public:
  /// Collective: a problem of the caller's own, for every linear solver but the block QR. The matrices are
  /// fill-complete, with one domain map and with their row maps as range maps. `constraints` may be null.
  System(const Teuchos::RCP<const CrsMatrix>& matrix, const Teuchos::RCP<const CrsMatrix>& constraints,
         const Teuchos::RCP<const Vector>& rightHandSide);

  /// A: the weighted equations at the nodes, then the conditions.
  Teuchos::RCP<const CrsMatrix> matrix() const;
  /// C: continuity of the differentiated unknowns.
  Teuchos::RCP<const CrsMatrix> constraints() const;
  /// r
  Teuchos::RCP<const Vector> rightHandSide() const;

  /// Collective: writes the Matrix Market files PREFIXA.mtx, PREFIXC.mtx and PREFIXr.mtx, through rank 0.
  void write(const std::string& prefix) const;

  /// Collective: the function that has these coefficients, for a System from Solver::assemble; for a
  /// nonlinear problem, the guess plus that. It is not judged: the report holds only sizes and the residual.
  Solution solution(const Vector& coefficients) const;

 private:
  friend struct Details::Access;
  explicit System(std::shared_ptr<const Details::SystemData> data) : data_(std::move(data)) {}

  std::shared_ptr<const Details::SystemData> data_;
};

/// Factors a System once, and solves it for any number of right-hand sides. Every call is collective.
class LinearSolver : public Teuchos::Describable {
 public:
  /// Factors, as the Solver's parameters about linear solvers say. A numerical failure shows in solve().
  explicit LinearSolver(const System& system,
                        const Teuchos::ParameterList& parameters = Teuchos::ParameterList());

  /// Sets each column of c, on the domain map of A, to the minimiser for that column of r, on its range map.
  /// `Refinement = Extended` acts as `Working` here, since the matrix is held in double.
  Report solve(const MultiVector& r, MultiVector& c);

  std::string description() const override;

 private:
  std::shared_ptr<Details::LinearSolverData> data_;
};

}  // namespace LSCM
