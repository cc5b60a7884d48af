#include "problem/Pattern.hpp"

#include <algorithm>
#include <numeric>

namespace LSCM::Details {

Pattern::Pattern(int size, Pairs pairs) : rowStart(size + 1) {
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  for (const auto& [row, column] : pairs) {
    ++rowStart[row + 1];
    rows.push_back(row);
    columns.push_back(column);
  }
  std::partial_sum(rowStart.begin(), rowStart.end(), rowStart.begin());
}

void Pattern::addRow(const std::vector<int>& entries) {
  rows.insert(rows.end(), entries.size(), size());
  columns.insert(columns.end(), entries.begin(), entries.end());
  std::sort(columns.begin() + rowStart.back(), columns.end());
  rowStart.push_back(count());
}

int Pattern::find(int row, int column) const {
  const auto end = columns.begin() + rowStart[row + 1];
  const auto found = std::lower_bound(columns.begin() + rowStart[row], end, column);
  return found != end && *found == column ? static_cast<int>(found - columns.begin()) : -1;
}

std::vector<Colour> coloursOf(const Pattern& pattern) {
  std::vector<std::vector<int>> pairsOf(pattern.size());
  for (int pair = 0; pair < pattern.count(); ++pair) pairsOf[pattern.columns[pair]].push_back(pair);
  std::vector<Colour> colours;
  std::vector<int> colourOf(pattern.size());
  std::vector<int> barredFor(pattern.size(), -1);
  for (int j = 0; j < pattern.size(); ++j) {
    for (const int pair : pairsOf[j]) {
      for (int earlier = pattern.rowStart[pattern.rows[pair]]; earlier < pair; ++earlier)
        barredFor[colourOf[pattern.columns[earlier]]] = j;
    }
    while (barredFor[colourOf[j]] == j) ++colourOf[j];
    if (colourOf[j] == length(colours)) colours.emplace_back();
    Colour& colour = colours[colourOf[j]];
    colour.columns.push_back(j);
    colour.pairs.insert(colour.pairs.end(), pairsOf[j].begin(), pairsOf[j].end());
  }
  return colours;
}

}  // namespace LSCM::Details
