#pragma once

#include <vector>

#include "linear/shifted/HostAccess.hpp"

namespace LSCM::Details {

/// A distributed matrix, whole and by columns on rank 0, and empty elsewhere.
class RootMatrix {
 public:
  /// Collective. The budget must also have room for ordering it.
  RootMatrix(const Coordinates& own, Team team, const MemoryBudget& budget);

  /// Collective. From each rank's values, in the order of its coordinates.
  Compressed& gather(std::vector<double> own);

 private:
  Team team_;
  Compressed matrix_;
  std::vector<int> places_;  ///< of the gathered entries in the matrix
};

}  // namespace LSCM::Details
