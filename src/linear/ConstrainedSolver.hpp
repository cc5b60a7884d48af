#pragma once

#include "LSCM_Types.hpp"

namespace LSCM::Details {

/// A factored problem: minimise |A c - r| subject to C c = s, on Tpetra vectors.
/// Making one and solving are collective, and a numerical failure is thrown as a Failure.
class ConstrainedSolver {
 public:
  virtual ~ConstrainedSolver() = default;

  /// Solves for every column.
  virtual void solve(const MultiVector& r, const MultiVector& s, MultiVector& c) = 0;
};

}  // namespace LSCM::Details
