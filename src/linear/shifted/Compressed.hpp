#pragma once

#include <cstddef>
#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// A square sparse matrix on one rank, by columns unless its owner says by rows.
struct Compressed {
  std::vector<int> start{0};
  std::vector<int> indices;
  std::vector<double> values;

  int size() const { return length(start) - 1; }
  int entries() const { return start.back(); }
  /// Makes room, and leaves the contents to the caller.
  void resize(int size, int entries);
  /// Its indices ascend in each line.
  Compressed transposed() const;
};

constexpr double bytesPerEntry = sizeof(int) + sizeof(double);

/// Dense columns that belong to someone else.
struct ColumnSpan {
  double* data;
  std::size_t stride;
  int count;

  double* column(int j) const { return data + j * stride; }
};

}  // namespace LSCM::Details
