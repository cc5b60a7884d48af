#pragma once

namespace LSCM::Details {

/// What a symbolic analysis expects of a factorisation.
struct Forecast {
  double entries = 0;     ///< of the factors
  double operations = 0;  ///< additions and multiplications
  double bytes = 0;       ///< on this rank, at the peak
  double cost = 1;        ///< as ShiftedSolver::factorCost
};

}  // namespace LSCM::Details
