#include "linear/shifted/Compressed.hpp"

#include <numeric>

namespace LSCM::Details {

void Compressed::resize(int size, int entries) {
  start.assign(size + 1, 0);
  indices.resize(entries);
  values.resize(entries);
}

Compressed Compressed::transposed() const {
  Compressed result;
  result.resize(size(), entries());
  for (int p = 0; p < entries(); ++p) ++result.start[indices[p] + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  std::vector<int> next = result.start;
  for (int j = 0; j < size(); ++j) {
    for (int p = start[j]; p < start[j + 1]; ++p) {
      const int q = next[indices[p]]++;
      result.indices[q] = j;
      result.values[q] = values[p];
    }
  }
  return result;
}

}  // namespace LSCM::Details
