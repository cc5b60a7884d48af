#pragma once

#include <memory>

#include "base/Failure.hpp"
#include "base/Team.hpp"
#include "base/Tpetra.hpp"
#include "linear/LinearOptions.hpp"

namespace LSCM::Details {

/// A prepared problem without constraints: minimise |G x - b|.
/// Making one and solving are collective, and a numerical failure is thrown as a Failure.
class LeastSquares {
 public:
  virtual ~LeastSquares() = default;

  /// Solves for every column.
  virtual void solve(const MultiVector& b, MultiVector& x) = 0;

  /// Changes to a matrix of the same pattern, or returns false if that saves nothing.
  virtual bool refactor(const RCP<const CrsMatrix>& /*matrix*/) { return false; }
};

/// By the Amesos2 solver on SuiteSparseQR.
std::unique_ptr<LeastSquares> makeSpqrLeastSquares(const RCP<const CrsMatrix>& matrix,
                                                   const LinearOptions& options);

/// By Belos' LSQR, right-preconditioned with the R factor of each rank's own columns.
std::unique_ptr<LeastSquares> makeLsqrLeastSquares(const RCP<const CrsMatrix>& matrix,
                                                   const LinearOptions& options, const Team& team);

/// By the back end of the options.
inline std::unique_ptr<LeastSquares> makeLeastSquares(const RCP<const CrsMatrix>& matrix,
                                                      const LinearOptions& options, const Team& team) {
  return options.backend == Backend::Spqr ? makeSpqrLeastSquares(matrix, options)
                                          : makeLsqrLeastSquares(matrix, options, team);
}

inline Failure rankLoss(const std::string& finding) {
  return {Status::Singular, "The least-squares problem has no unique solution: " + finding +
                                " Check for a missing condition, and for an extreme weight."};
}

}  // namespace LSCM::Details
