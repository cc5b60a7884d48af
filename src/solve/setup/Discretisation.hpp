#pragma once

#include <memory>
#include <optional>

#include "discrete/Collocation.hpp"
#include "linear/StepSolver.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// A problem on one mesh and degree, with its linear solver. It counts its work on the meter.
/// All calls are collective.
class Discretisation {
 public:
  enum class Kind {
    Whole,    ///< with the linear solver of the options
    Damped,   ///< also with the rows of Levenberg and Marquardt, and always scaled
    Marching  ///< one interval on one rank, with a MarchQr
  };
  Discretisation(const Context& context, const std::shared_ptr<const Mesh>& mesh, int degree,
                 Kind kind = Kind::Whole);

  const Context& context() const { return context_; }
  Collocation& collocation() { return *collocation_; }

  /// Linearises at x and factors; the residual is then that of x. It may throw TimeIsUp.
  void factor(const Piecewise& x);
  /// Takes automatic weights at x, for judging it. The factors are then void.
  void reweigh(const Piecewise& x);
  void evaluate(const Piecewise& x, Precision precision);
  const Residual& residual() const { return *residual_; }
  StepSolver& solver() { return *solver_; }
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
  bool timed_;  ///< a small step of a march takes little longer than a timer
  std::unique_ptr<Collocation> collocation_;
  std::unique_ptr<StepSolver> solver_;
  std::optional<Residual> residual_;
  std::optional<Piecewise> step_;
};

}  // namespace LSCM::Details
