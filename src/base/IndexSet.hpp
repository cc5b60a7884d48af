#pragma once

#include <vector>

#include "base/Team.hpp"

namespace LSCM::Details {

/// A set of indices, of which every rank knows the runs. An index's position in rising order is its place.
class IndexSet {
 public:
  IndexSet() = default;
  /// So many consecutive indices.
  IndexSet(long long first, int count) : runs_{{first, 0}, {first + count, count}} {}
  /// Collective: the union of the ranks' indices. Throws std::invalid_argument if two ranks have one.
  IndexSet(std::vector<long long> own, const Team& team);

  int size() const { return runs_.back().place; }
  long long index(int place) const;
  /// -1 if the set lacks the index.
  int place(long long index) const;

 private:
  /// Consecutive indices, up to the place of the next run. The last run is empty.
  struct Run {
    long long index;
    int place;
  };
  std::vector<Run> runs_{{0, 0}};
};

}  // namespace LSCM::Details
