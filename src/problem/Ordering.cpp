#include "problem/Ordering.hpp"

#include <algorithm>
#include <cstddef>
#include <limits>

namespace LSCM::Details {

Ordering staircaseOrdering(int size, const std::vector<bool>& occurs) {
  const auto holds = [&](int equation, int unknown) {
    return occurs[static_cast<std::size_t>(equation) * size + unknown];
  };
  std::vector<int> unplaced(size);  // per unknown, its equations that have no place yet
  for (int e = 0; e < size; ++e)
    for (int j = 0; j < size; ++j) unplaced[j] += holds(e, j) ? 1 : 0;

  // The next unknown is the one that brings in the fewest new equations.
  Ordering ordering{{}, std::vector<int>(size, -1)};
  int places = 0;
  for (int count = 0; count < size; ++count) {
    const auto next = static_cast<int>(std::min_element(unplaced.begin(), unplaced.end()) - unplaced.begin());
    ordering.unknowns.push_back(next);
    for (int e = 0; e < size; ++e) {
      if (!holds(e, next) || ordering.equationPlace[e] >= 0) continue;
      ordering.equationPlace[e] = places++;
      for (int j = 0; j < size; ++j) unplaced[j] -= holds(e, j) ? 1 : 0;
    }
    unplaced[next] = std::numeric_limits<int>::max();
  }
  for (int& place : ordering.equationPlace) place = place < 0 ? places++ : place;
  return ordering;
}

}  // namespace LSCM::Details
