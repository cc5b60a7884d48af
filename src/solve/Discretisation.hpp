#pragma once

#include <memory>
#include <optional>

#include "discrete/Collocation.hpp"
#include "linear/StepSolver.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// A problem on one mesh and degree, with its linear solver. It counts its work in the report.
/// All calls are collective.
class Discretisation {
 public:
  /// A damped one has the rows of Levenberg and Marquardt, and is always scaled.
  Discretisation(const Context& context, const std::shared_ptr<const Mesh>& mesh, int degree,
                 bool damped = false);

  const Context& context() const { return context_; }
  Collocation& collocation() { return *collocation_; }

  /// Linearises at x and factors; the residual is then that of x.
  void factor(const Piecewise& x);
  void evaluate(const Piecewise& x, Precision precision);
  double residualNorm() const { return residual_->norm; }

  /// The sizes of a step.
  struct Sizes {
    double relative;  ///< the largest ratio of an unknown's change to its size
    double fitted;    ///< the norm of the change in the linearised residual
  };
  /// Computes step() from x, at which the residual was last set.
  Sizes solve(const Piecewise& x);
  Piecewise& step() { return *step_; }

 private:
  Context context_;
  std::unique_ptr<Collocation> collocation_;
  std::unique_ptr<StepSolver> solver_;
  std::optional<Residual> residual_;
  std::optional<Piecewise> step_;
};

}  // namespace LSCM::Details
