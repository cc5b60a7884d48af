#pragma once

#include <utility>
#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// A cycle of length m is m - 1 exchanges.
inline int signOfPermutation(std::vector<int> order) {
  int sign = 1;
  for (int k = 0; k < length(order); ++k) {
    while (order[k] != k) {
      std::swap(order[k], order[order[k]]);
      sign = -sign;
    }
  }
  return sign;
}

}  // namespace LSCM::Details
