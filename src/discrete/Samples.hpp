#pragma once

#include <vector>

namespace LSCM::Details {

/// The weighted derivatives of the equations at the nodes of a few tiles. Only the pairs of an equation and
/// an unknown that occur are listed: pair p has its numbers at offset[p] + tile * points + point.
struct Samples {
  int firstTile = 0;
  int tiles = 0;
  int worker = 0;            ///< the number of the thread that has them
  std::vector<int> start;    ///< per equation, its first pair; one more at the end
  std::vector<int> unknown;  ///< per pair, rising within an equation
  std::vector<long long> offset;
  std::vector<double> byValue;  ///< dF/dx
  std::vector<double> bySlope;  ///< dF/dx' over the interval's width
};

}  // namespace LSCM::Details
