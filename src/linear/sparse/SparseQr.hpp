#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/Matrix.hpp"
#include "base/MemoryBudget.hpp"

namespace LSCM::Details {

/// A sparse matrix on one rank. Entries in the same place are summed.
struct Triplets {
  struct Entry {
    int row;
    int column;
    double value;
  };
  int rows = 0;
  int columns = 0;
  std::vector<Entry> entries;

  Triplets transposed() const;
  /// The given columns, in that order.
  Triplets select(const std::vector<int>& chosen) const;
};

/// The fraction of a column's length below which its part outside the span of the others is rounding error.
/// SuiteSparseQR's own default grows with the matrix and is relative to the longest column; on problems of
/// higher index it drops columns that matter.
constexpr double defaultRankTolerance = 32 * epsilon;

/// SuiteSparseQR's factorisation A P = Q R of a matrix with no more columns than rows, on one rank.
/// Running out of memory throws std::bad_alloc.
class SparseQr {
 public:
  SparseQr();
  ~SparseQr();

  /// From now on, factor() throws std::length_error rather than pass this budget of one rank alone.
  void setBudget(std::optional<MemoryBudget> budget);
  void analyse(const Triplets& a);
  /// Analyses first, unless the pattern is the one last analysed. Returns the rank; below full rank nothing
  /// may be solved.
  int factor(const Triplets& a, double rankTolerance = defaultRankTolerance);
  long long factorEntries() const;

  /// Minimises |A x - b| for each column.
  Matrix leastSquares(const Matrix& b) const;
  /// The shortest x with A^T x = b.
  Matrix shortest(const Matrix& b) const;
  /// P R^-1 z, and its transpose.
  Matrix solveR(const Matrix& z) const;
  Matrix solveRTransposed(const Matrix& x) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// QR with the columns in an order of SuiteSparseQR's choice, passing over those of which no more than
/// `tolerance` lies outside the span of the earlier ones. Returns the columns taken.
std::vector<int> independentColumns(const Triplets& a, double tolerance);

/// The R factor of a, with the columns as they stand.
Triplets triangularFactor(const Triplets& a);

}  // namespace LSCM::Details
