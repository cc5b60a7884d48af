#pragma once

#include <vector>

#include "base/Team.hpp"
#include "base/Tpetra.hpp"
#include "linear/sparse/SparseQr.hpp"

namespace LSCM::Details {

/// Moves vectors between a map and rank 0, which holds the entries in the order of their global indices.
/// All calls that take or give a rank's own values are collective.
class Gather {
 public:
  Gather(const Map& map, Team team);

  int size() const { return size_; }
  /// On rank 0: the place of a global index.
  int place(GlobalIndex index) const;
  /// On rank 0: per rank, the places of its entries.
  const std::vector<std::vector<int>>& places() const { return places_; }

  Matrix toRoot(const Matrix& own) const;
  Matrix fromRoot(const Matrix& whole, int columns) const;

 private:
  Team team_;
  int size_;
  int own_;
  std::vector<double> sorted_;
  std::vector<std::vector<int>> places_;
};

/// Collective: the whole matrix on rank 0, and its shape elsewhere.
Triplets gatherMatrix(const CrsMatrix& matrix, const Gather& rows, const Gather& columns, const Team& team);

/// This rank's rows.
Matrix localPart(const MultiVector& vectors);
void setLocalPart(MultiVector& vectors, const Matrix& values);

}  // namespace LSCM::Details
