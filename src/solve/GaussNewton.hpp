#pragma once

#include <string>

#include "solve/Discretisation.hpp"

namespace LSCM::Details {

/// When an iteration stops.
struct Stopping {
  Precision precision = Precision::Working;
  /// The relative error of x that is small enough. At zero, rounding errors decide.
  double goal = 0;
  /// A step that changes the residual by less than this fraction is lost in the error of the discretisation.
  double negligible = 1e-7;
  int mostFactorisations = 60;
  /// The iteration gives up when a step has been cut to this fraction, and to this relative size.
  double shortest = 1e-3;
};

struct Outcome {
  bool converged = false;
  /// If it converged, the relative size of the error that rounding leaves, as far as it shows.
  double rounding = 0;
  /// If it did not, why.
  std::string reason;
  bool singular = false;
};

/// The damped Gauss-Newton iteration. It keeps its factors while they contract well, and so ends as iterative
/// refinement. It can run many times without allocating. Collective.
class GaussNewton {
 public:
  explicit GaussNewton(Discretisation& discretisation);

  /// Improves x, which is the last point accepted if the iteration fails.
  Outcome run(Piecewise& x, const Stopping& stopping);

 private:
  using Sizes = Discretisation::Sizes;
  /// Linearises at x, and sets step_, sizes_ and norm_.
  void refresh(const Piecewise& x, const Stopping& stopping);
  /// Whether x + length step_ is better than x. Sets trial_, and the sizes of the step that would follow it.
  bool tryStep(const Piecewise& x, double length, Precision precision, Sizes& next);
  Outcome iterate(Piecewise& x, const Stopping& stopping);

  Discretisation& discretisation_;
  Piecewise step_;
  Piecewise trial_;
  Sizes sizes_{};
  double norm_ = 0;   ///< of the residual at x
  double terms_ = 0;  ///< the norm of its terms
  std::string fault_;
};

/// The iteration of Levenberg and Marquardt, for a start at which Gauss-Newton steps are undefined or
/// useless. `damped` has the damping rows. Moves x towards a minimum of the residual near it, and returns the
/// last residual.
double descend(Discretisation& damped, Piecewise& x, int mostFactorisations);

}  // namespace LSCM::Details
