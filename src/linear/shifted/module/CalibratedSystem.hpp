#pragma once

#include "base/Tpetra.hpp"
#include "linear/shifted/module/Gmres.hpp"

namespace LSCM::Details {

/// An operator or its transpose.
struct Applied {
  RCP<const Operator> op;
  bool transposed = false;

  void operator()(const MultiVector& x, MultiVector& y) const {
    op->apply(x, y, transposed ? Teuchos::TRANS : Teuchos::NO_TRANS);
  }
};

/// A x = b with an approximate inverse, where the accuracy is that of x although GMRES sees only residuals.
///
/// Residuals are measured as D (b - A x) and errors as C^-1 x, where the diagonal matrices give the rows and
/// columns of D A C about unit length. One solve with a known random solution shows by how much the relative
/// error exceeds the relative residual. Such a solution is a hard case, since its rough parts make b large
/// and hide the smooth ones. All calls are collective.
class CalibratedSystem {
 public:
  explicit CalibratedSystem(Applied matrix);

  /// Whether A is finite and has no zero row.
  bool isUsable() const { return usable_; }
  /// Returns false if the iteration does not find the known solution.
  bool calibrate(Applied inverse, bool mayBeExact, Gmres& gmres);
  bool solve(MultiVector& x, double accuracy, Gmres& gmres);

  /// Whether the inverse needs no iteration.
  bool isExact() const { return exact_; }
  /// For one column, in the calibration.
  double iterationsPerSolve() const { return iterationsPerSolve_; }

 private:
  Gmres::System scaledSystem();
  double leastResidual() const;

  Applied matrix_;
  Applied inverse_;
  Vector rowScales_;
  Vector rowLengths_;
  Vector right_;
  Vector work_;
  bool usable_;
  bool exact_ = false;
  double amplification_ = 1;
  double iterationsPerSolve_ = 1;
};

}  // namespace LSCM::Details
