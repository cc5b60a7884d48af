#pragma once

#include <vector>

#include "linear/shifted/Compressed.hpp"
#include "linear/shifted/ShiftedSolver.hpp"

namespace LSCM::Details {

/// P A Q = L U + F. The triangles L and U are block diagonal, and F lies above their blocks.
/// Each line of a triangle has its diagonal entry last, and that of L is 1.
struct LuFactors {
  Compressed lower;           ///< by rows
  Compressed upper;           ///< by columns
  Compressed coupling;        ///< F, by columns
  std::vector<int> blocks;    ///< where each starts, and the end
  std::vector<int> rowOrder;  ///< the row of A in each place
  std::vector<int> columnOrder;

  int size() const { return upper.size(); }
  double pivot(int k) const { return upper.values[upper.start[k + 1] - 1]; }

  /// Whether every pivot is finite and stands out from the rounding errors of the sum that gave it. No
  /// scaling of rows or columns changes that.
  bool isRegular() const;
  /// Of A.
  Determinant determinant() const;
};

}  // namespace LSCM::Details
