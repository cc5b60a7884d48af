#pragma once

// Tpetra's objects as plain arrays, so that the direct solvers compile without Tpetra's headers.

#include <functional>
#include <vector>

#include "linear/shifted/Compressed.hpp"
#include "linear/shifted/ShiftedSolver.hpp"

namespace LSCM::Details {

/// The places of a rank's entries, with the unknowns numbered from 0 through the ranks in their local order.
struct Coordinates {
  int size = 0;   ///< of the whole matrix
  int first = 0;  ///< the number of this rank's first row
  int count = 0;  ///< of this rank's rows
  std::vector<int> rows;
  std::vector<int> columns;
};

/// Throws std::invalid_argument if the operator has no entries to read.
const CrsMatrix& assembled(const Operator& w);
/// Collective.
Coordinates coordinatesOf(const CrsMatrix& w);
/// In the order of the coordinates.
std::vector<double> valuesOf(const CrsMatrix& w);
/// Whether a row of this rank has a zero on the diagonal.
bool hasZeroDiagonal(const CrsMatrix& w);
/// Calls `work` with this rank's rows, which it may change.
void withColumns(MultiVector& x, const std::function<void(const ColumnSpan&)>& work);

}  // namespace LSCM::Details
