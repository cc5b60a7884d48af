#pragma once

#include "solve/Discretisation.hpp"

namespace LSCM::Details {

struct Effort {
  Refinement refinement = Refinement::Automatic;
  /// The relative error of the iteration that is small enough. At zero, rounding errors decide.
  double goal = 0;
  /// In each phase of the iteration.
  int mostFactorisations = 60;
};

/// Collective. Solves a linear or nonlinear problem on one discretisation, starting from x.
/// Returns the relative size of the error that rounding leaves, as far as it shows.
/// Throws a Failure if it cannot; x is then the nearest that it came.
double solveOnMesh(Discretisation& discretisation, Piecewise& x, const Effort& effort);

}  // namespace LSCM::Details
