#pragma once

#include <Teuchos_RCP.hpp>
#include <memory>

#include "LSCM_Types.hpp"
#include "discrete/Collocation.hpp"

namespace LSCM::Details {

/// Assembles an application's model into one sparse Tpetra matrix, distributed as the application is: a rank
/// has the rows of its equations and the columns of its unknowns, on all intervals. Neighbouring intervals
/// share the columns of their end values, so there are no constraints. The graph is built once. All calls are
/// collective over the application's ranks, each of which holds the whole Collocation.
class SpatialAssembly {
 public:
  /// With `forPrior` there are also rows for the diagonal prior of a march.
  SpatialAssembly(Collocation& collocation, bool forPrior);
  ~SpatialAssembly();

  /// Linearises at x and sets the residual.
  Teuchos::RCP<const CrsMatrix> assemble(const Piecewise& x, Residual& residual);

  Teuchos::RCP<Vector> toVector(const Residual& residual) const;
  void toFunction(const Vector& c, Piecewise& x) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace LSCM::Details
