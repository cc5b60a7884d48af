#pragma once

#include <algorithm>
#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// Per column of a matrix, the rows from `begin` to before `end`, outside which it is zero.
struct Profile {
  /// A full matrix.
  Profile(int rows, int columns) : begin(columns, 0), end(columns, rows) {}

  /// Leaves only the diagonal.
  void clear() {
    for (int j = 0; j < length(end); ++j) end[j] = (begin[j] = j) + 1;
  }
  void include(int column, int first, int last) {
    begin[column] = std::min(begin[column], first);
    end[column] = std::max(end[column], last + 1);
  }
  void include(const Profile& other) {
    for (int j = 0; j < length(end); ++j) include(j, other.begin[j], other.end[j] - 1);
  }
  /// Makes room for the fill of a QR: no column ends above the one before it.
  void makeStaircase() {
    for (int j = 1; j < length(end); ++j) end[j] = std::max(end[j], end[j - 1]);
  }

  std::vector<int> begin;
  std::vector<int> end;
};

}  // namespace LSCM::Details
