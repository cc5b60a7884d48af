#include "linear/shifted/Panels.hpp"

#include <algorithm>

namespace LSCM::Details {
namespace {

// Two columns join if they share this fraction of their rows. The rest is filled up with zeros.
constexpr double leastShared = 0.7;

/// The panel of each column.
std::vector<int> groupColumns(const Compressed& t) {
  const int n = t.size();
  std::vector<int> counts(n);
  std::vector<int> sharedWithNext(n);
  std::vector<int> lastRow(n + 1, -1);
  for (int i = 0; i < n; ++i) {
    for (int p = t.start[i]; p < t.start[i + 1]; ++p) lastRow[t.indices[p]] = i;
    for (int p = t.start[i]; p < t.start[i + 1]; ++p) {
      const int j = t.indices[p];
      ++counts[j];
      sharedWithNext[j] += lastRow[j + 1] == i ? 1 : 0;
    }
  }
  std::vector<int> panelOf(n);
  for (int j = 1, width = 1; j < n; ++j) {
    // The diagonal entry of the first cannot be shared.
    const bool joins = width < Panels::widest &&
                       sharedWithNext[j - 1] >= leastShared * std::max(counts[j - 1] - 1, counts[j]);
    width = joins ? width + 1 : 1;
    panelOf[j] = panelOf[j - 1] + (joins ? 0 : 1);
  }
  return panelOf;
}

/// Per panel, the number of rows below its square.
std::vector<int> countRows(const Compressed& t, const std::vector<int>& panelOf) {
  std::vector<int> counts(panelOf.back() + 1);
  std::vector<int> lastRow(counts.size(), -1);
  for (int i = 0; i < t.size(); ++i) {
    lastRow[panelOf[i]] = i;
    for (int p = t.start[i]; p < t.start[i + 1]; ++p) {
      const int panel = panelOf[t.indices[p]];
      counts[panel] += lastRow[panel] != i ? 1 : 0;
      lastRow[panel] = i;
    }
  }
  return counts;
}

std::vector<Panels::Panel> layOut(const std::vector<int>& panelOf, const std::vector<int>& counts) {
  std::vector<Panels::Panel> panels{{0, 0, 0}};
  for (int end = 1; end <= length(panelOf); ++end) {
    if (end < length(panelOf) && panelOf[end] == panelOf[end - 1]) continue;
    const Panels::Panel last = panels.back();
    const int count = counts[panelOf[end - 1]];
    const std::size_t width = end - last.column;
    panels.push_back({end, last.firstRow + count, last.firstValue + width * (width + count)});
  }
  return panels;
}

}  // namespace

Panels::Panels(const Compressed& triangle)
    : panelOf(groupColumns(triangle)),
      panels(layOut(panelOf, countRows(triangle, panelOf))),
      rows(panels.back().firstRow),
      values(panels.back().firstValue) {
  values.zero();
  std::vector<double> inverses(triangle.size());
  std::vector<int> filled(panels.size());
  std::vector<int> lastRow(panels.size(), -1);
  for (int i = 0; i < triangle.size(); ++i) {
    const int diagonal = triangle.start[i + 1] - 1;
    inverses[i] = 1 / triangle.values[diagonal];
    for (int p = triangle.start[i]; p < diagonal; ++p) {
      const int j = triangle.indices[p];
      const int k = panelOf[j];
      const Panel& panel = panels[k];
      const int width = panels[k + 1].column - panel.column;
      const bool inSquare = k == panelOf[i];
      if (!inSquare && lastRow[k] != i) rows[panel.firstRow + filled[k]++] = lastRow[k] = i;
      const std::size_t row = inSquare ? i - panel.column : width + filled[k] - 1;
      values.data()[panel.firstValue + row * width + (j - panel.column)] = triangle.values[p] * inverses[j];
    }
  }
}

}  // namespace LSCM::Details
