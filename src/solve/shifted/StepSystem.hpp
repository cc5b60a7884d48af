#pragma once

#include <memory>
#include <vector>

#include "solve/shifted/ShiftedSystems.hpp"
#include "solve/shifted/StepJacobian.hpp"

namespace LSCM::Details {

/// The linearised equations of one step, in the changes of a Piece's stages.
class StepSystem {
 public:
  virtual ~StepSystem() = default;

  /// The places in the step at which the residual is taken.
  virtual const std::vector<double>& nodes() const = 0;
  /// Adds to the residual of the piece what the method adds to it.
  virtual Vectors completed(const Vectors& residual) const { return residual; }
  /// The change that would remove this residual, to the relative accuracy `forcing`, or to `goal` times the
  /// sizes if that is less work. It is empty if the iteration fails. It may overwrite the residual.
  virtual Vectors solve(const Vectors& residual, const Vectors& sizes, double forcing, double goal) = 0;
};

/// What such a system is made of. All has to outlive it.
struct StepParts {
  SparseContext& context;
  const StepJacobian& jacobian;
  ShiftedSystems& shifted;
  const Piece& x;
  int index;
  bool turning;  ///< the null space of E may turn
};

/// Collocation at the N nodes of Radau IIA, (D x E / h + I x B) z = r, by GMRES.
///
/// With W = g E / h + B, the matrix is (I x W)(I + (D - g) x K) for K = W^-1 E / h. In a model without
/// growing modes, the eigenvalues of 2 g K - 1 lie in the unit disc. The preconditioner 2 g (D + g)^-1 x W^-1
/// is exact at its centre, and leaves I + (D - g)(D + g)^-1 x (2 g K - 1). For g near the magnitudes of D's
/// eigenvalues, that Cayley transform has imaginary eigenvalues of at most about 0.6. So an iteration gains a
/// factor of 0.3 on diffusion and of 0.6 on waves, whatever the mesh, and solves for all stages at once with
/// one real matrix.
///
/// Where the null space of E turns, that collocation is unstable above index 1. It then differentiates the
/// interpolant of E x, and takes E x' as (E x)' - E' x.
std::unique_ptr<StepSystem> makeSquareSystem(const StepParts& parts);

/// The least-squares problem at M > N nodes, by Belos' LSQR. A RoughInverse preconditions it from the right.
/// `scheme` chooses the nodes and the functional.
std::unique_ptr<StepSystem> makeLeastSquaresSystem(const StepParts& parts, const SchemeOptions& scheme);

}  // namespace LSCM::Details
