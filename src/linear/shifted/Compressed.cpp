#include "linear/shifted/Compressed.hpp"

#include <numeric>

#include "base/Memory.hpp"

namespace LSCM::Details {
namespace {

/// First touching small pages takes longer than copying factors into them.
template <class T>
void resizeOnHugePages(std::vector<T>& values, std::size_t size) {
  values.reserve(size);
  adviseHugePages(values.data(), size * sizeof(T));
  values.resize(size);
}

}  // namespace

void Compressed::resize(int size, int entries) {
  start.assign(size + 1, 0);
  resizeOnHugePages(indices, entries);
  resizeOnHugePages(values, entries);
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
