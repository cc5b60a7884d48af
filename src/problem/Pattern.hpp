#pragma once

#include <utility>
#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// Pairs of row and column.
using Pairs = std::vector<std::pair<int, int>>;

/// Where a matrix may have entries. The pairs are numbered by rows, and within a row by columns.
struct Pattern {
  Pattern() = default;
  /// The pairs may come in any order, and more than once.
  Pattern(int size, Pairs pairs);
  /// Its columns may come in any order, but only once.
  void addRow(const std::vector<int>& entries);

  int size() const { return length(rowStart) - 1; }
  int count() const { return length(columns); }
  /// The number of a pair, or -1.
  int find(int row, int column) const;

  std::vector<int> rowStart{0};
  std::vector<int> rows;
  std::vector<int> columns;
};

/// Columns of which no two meet in a row, so that one product with the matrix gives all their entries.
struct Colour {
  std::vector<int> columns;
  std::vector<int> pairs;
};

/// The greedy colouring of Curtis, Powell and Reid, for a square pattern.
std::vector<Colour> coloursOf(const Pattern& pattern);

}  // namespace LSCM::Details
