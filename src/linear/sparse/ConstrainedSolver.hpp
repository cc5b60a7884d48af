#pragma once

#include <Teuchos_RCP.hpp>
#include <memory>

#include "LSCM_Types.hpp"
#include "base/Team.hpp"
#include "linear/LinearOptions.hpp"

namespace LSCM::Details {

/// A factored problem: minimise |A c - r| subject to C c = s, on Tpetra vectors.
/// Making one and solving are collective, and a numerical failure is thrown as a Failure.
class ConstrainedSolver {
 public:
  virtual ~ConstrainedSolver() = default;

  /// Solves for every column. c will be added to `base`, and an iteration stops relative to that sum.
  virtual void solve(const MultiVector& r, const MultiVector& s, const MultiVector& base, MultiVector& c) = 0;
};

std::unique_ptr<ConstrainedSolver> makeElimination(const Teuchos::RCP<const CrsMatrix>& a, const CrsMatrix& c,
                                                   const LinearOptions& options, const Team& team);

/// Weighting, or deferred correction if the options say so.
std::unique_ptr<ConstrainedSolver> makeWeighting(const CrsMatrix& a, const Teuchos::RCP<const CrsMatrix>& c,
                                                 const LinearOptions& options, const Team& team);

/// The method of the options; elimination if they leave the choice.
inline std::unique_ptr<ConstrainedSolver> makeConstrainedSolver(const Teuchos::RCP<const CrsMatrix>& a,
                                                                const Teuchos::RCP<const CrsMatrix>& c,
                                                                const LinearOptions& options,
                                                                const Team& team) {
  if (options.method == Method::Weighting || options.method == Method::DeferredCorrection)
    return makeWeighting(*a, c, options, team);
  return makeElimination(a, *c, options, team);
}

}  // namespace LSCM::Details
