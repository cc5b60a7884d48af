#pragma once

#include "linear/shifted/Forecast.hpp"
#include "linear/shifted/ShiftedSolver.hpp"

namespace LSCM::Details {

/// A solver that can tell the size of its factors before it computes them.
class DirectSolver : public ShiftedSolver {
 public:
  /// Collective. The first call analyses the graph, and factor() makes that call if nobody has.
  virtual const Forecast& analyse(const CrsMatrix& w) = 0;
};

}  // namespace LSCM::Details
