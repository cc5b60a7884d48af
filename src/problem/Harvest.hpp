#pragma once

/// \file
/// Callbacks set a few entries of a dense matrix of zeros. One pass finds them, and leaves zeros for the next
/// call.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <tuple>
#include <vector>

#include "LSCM_Model.hpp"

namespace LSCM::Details {

/// Calls use(row, column, value) for each entry that is not 0, row by row, and sets it to 0.
template <class Real, class Use>
void harvest(Real* matrix, int rows, int columns, const Use& use) {
  // memcmp skips a stretch of zeros at the speed of memory; a few cache lines make its call worth while.
  constexpr int stretch = 64;
  static const std::array<unsigned char, stretch * sizeof(Real)> zeros{};
  for (int i = 0; i < rows; ++i, matrix += columns) {
    for (int first = 0; first < columns; first += stretch) {
      const int end = std::min(first + stretch, columns);
      const std::size_t bytes = (end - first) * sizeof(Real);
      if (std::memcmp(matrix + first, zeros.data(), bytes) == 0) continue;
      for (int j = first; j < end; ++j)
        if (matrix[j] != 0) use(i, j, matrix[j]);
      std::memset(matrix + first, 0, bytes);
    }
  }
}

/// Orders by equation and then unknown, and adds up repeated pairs.
inline void mergePairs(std::vector<Partials>& partials) {
  const auto key = [](const Partials& p) { return std::tie(p.equation, p.unknown); };
  std::stable_sort(partials.begin(), partials.end(),
                   [&key](const Partials& a, const Partials& b) { return key(a) < key(b); });
  std::size_t kept = 0;
  for (const Partials& next : partials) {
    if (kept > 0 && key(partials[kept - 1]) == key(next)) {
      partials[kept - 1].dfdx += next.dfdx;
      partials[kept - 1].dfddx += next.dfddx;
    } else {
      partials[kept++] = next;
    }
  }
  partials.resize(kept);
}

}  // namespace LSCM::Details
