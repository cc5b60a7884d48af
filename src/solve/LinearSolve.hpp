#pragma once

#include "solve/Discretisation.hpp"

namespace LSCM::Details {

/// Solves a linear problem: one Gauss-Newton step from x, then refinement with the same factors.
/// Returns the relative size of the rounding error that refinement could not remove, as far as it shows.
double solveLinear(Discretisation& discretisation, Piecewise& x, Refinement refinement);

}  // namespace LSCM::Details
