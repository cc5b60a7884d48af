#pragma once

#include "LSCM_Report.hpp"
#include "discrete/Collocation.hpp"

namespace LSCM::Details {

/// Solves the linearised least-squares problem of one Collocation. All calls are collective, and a numerical
/// failure is thrown as a Failure.
class StepSolver {
 public:
  virtual ~StepSolver() = default;

  /// Linearises at x, sets the residual there, and factors.
  virtual void factor(const Piecewise& x, Residual& residual) = 0;

  /// The step from x for its residual, which is used up. Returns the norm of the change that the step makes
  /// to the linearised residual.
  virtual double solve(const Piecewise& x, Residual& residual, Piecewise& step) = 0;
};

}  // namespace LSCM::Details
