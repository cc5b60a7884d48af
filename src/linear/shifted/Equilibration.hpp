#pragma once

#include <vector>

#include "linear/shifted/Compressed.hpp"

namespace LSCM::Details {

/// The diagonals of R and C in R A C. They are powers of two, so that scaling does not round.
struct Scaling {
  std::vector<double> rows;
  std::vector<double> columns;

  /// log (det R det C)
  double logDeterminant() const;
};

/// The power of two that brings a size into [1, 2), or 1 if there is none.
double inversePowerOfTwo(double size);

/// Overwrites A with R A C, where the largest entry of each row and column is about 1. The rows come first,
/// so that the units of the equations have no say in the choice of pivots.
Scaling equilibrate(Compressed& a);

}  // namespace LSCM::Details
