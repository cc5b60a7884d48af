#pragma once

#include <optional>
#include <string>

#include "base/Failure.hpp"
#include "solve/setup/Arithmetic.hpp"
#include "solve/setup/Discretisation.hpp"

namespace LSCM::Details {

/// How hard a corrector tries.
struct Effort {
  /// In each phase of the iteration.
  int mostFactorisations;
  /// It gives up when a step has been damped to this fraction, and to this relative size.
  double leastDamping;
  /// A step that changes the residual by less than this fraction is lost in the discretisation's error.
  double negligibleChange;
  /// After a failure, Levenberg-Marquardt steps lead to a better start.
  bool regularises;
};

namespace Efforts {

/// A time step from a good predictor: a shorter step is cheaper than a long iteration.
constexpr Effort predictedStep{6, 0.1, 1e-3, false};
/// A time step from a guess or from a solution of another degree.
constexpr Effort guessedStep{12, 0.1, 1e-3, false};
/// A time step that shortening has not helped, as after a jump of an algebraic unknown.
constexpr Effort hardStep{25, 1e-3, 1e-3, false};
/// The same from the user's guess, at which the linearisation may be singular.
constexpr Effort hardFirstStep{25, 1e-3, 1e-7, true};
/// A whole mesh, from the solution of a lower degree on it.
constexpr Effort comparison{12, 1e-3, 1e-7, true};
/// A whole mesh that can be refined if the iteration fails.
constexpr Effort adaptiveMesh{40, 1e-3, 1e-7, true};
/// A whole mesh on the way of a homotopy, whose stride can be shortened.
constexpr Effort homotopy{12, 1e-2, 1e-3, false};
/// A whole mesh that cannot be refined.
constexpr Effort fixedMesh{60, 1e-3, 1e-7, true};

}  // namespace Efforts

struct Correction {
  /// Why it did not converge, if it did not.
  std::optional<Failure> failure;
  /// If it did, the relative size of the error that rounding leaves, as far as it shows.
  double rounding = 0;
  /// The linear solver reached a limit of its own, which no other start would change.
  bool solverFailed = false;
  /// The residual has faded, but the steps have not: there is no solution that way.
  bool ranAway = false;
};

/// The failure that goes with `ranAway`.
Failure runaway();

/// Solves the least-squares problem of one discretisation by the damped Gauss-Newton iteration. The factors
/// are kept while they contract well, so the iteration ends as iterative refinement; on a linear problem it
/// is nothing else. They stay in the discretisation. All calls are collective.
class Corrector {
 public:
  explicit Corrector(Discretisation& discretisation);

  /// Improves x until its relative error is below `goal`; at 0, rounding errors decide. After a failure x is
  /// the nearest point reached.
  Correction correct(Piecewise& x, const Arithmetic& arithmetic, const Effort& effort, double goal = 0);

 private:
  using Sizes = Discretisation::Sizes;
  /// What follows a trial of the step.
  enum class Next { Continue, Relinearise, Converged, GiveUp };

  Correction guarded(Piecewise& x);
  Correction iterate(Piecewise& x);
  void linearise(const Piecewise& x);
  double remainingError() const;
  double extentOf(const Piecewise& x) const;
  bool hasRunAway(const Piecewise& x) const;
  bool hasConverged(int steps) const;
  Next takeFullStep(Piecewise& x, int steps);
  Next takeDampedStep(Piecewise& x);
  std::optional<Sizes> tryStep(const Piecewise& x);

  Discretisation& discretisation_;
  bool linear_;
  /// For a nonlinear problem: the step, which has to outlast the trial of it, and the point tried.
  std::optional<Piecewise> step_;
  std::optional<Piecewise> trial_;

  Arithmetic arithmetic_;
  Effort effort_{};
  double goal_ = 0;
  Sizes sizes_{};        ///< of the step from x
  double norm_ = 0;      ///< of the residual at x
  double terms_ = 0;     ///< the norm of its terms
  double damping_ = 1;   ///< the fraction of the step that is tried
  double rate_ = 1;      ///< of contraction
  bool fresh_ = false;   ///< the factors are those at x
  int drifts_ = 0;       ///< long steps in a row that have lowered the residual only linearly
  double extent_ = 0;    ///< of x, early in those steps
  bool gained_ = false;  ///< the last step was full, and has halved the residual
  std::string fault_;
};

}  // namespace LSCM::Details
