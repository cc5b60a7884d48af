#include "linear/shifted/GraphSurvey.hpp"

#include <algorithm>
#include <numeric>

namespace LSCM::Details {
namespace {

// In a mesh the levels are many, and none holds much of it. A tree or a star has levels that hold more than
// this fraction, although a single vertex cuts it.
constexpr double widestMeshLevel = 0.15;

struct Levels {
  std::vector<int> vertices;  ///< in the order of the search
  std::vector<int> start{0};
};

Levels search(const Coordinates& graph, const std::vector<int>& rowStart, int root) {
  Levels levels{{root}};
  std::vector<bool> seen(graph.count);
  seen[root] = true;
  while (levels.start.back() < length(levels.vertices)) {
    const int first = levels.start.back();
    levels.start.push_back(length(levels.vertices));
    for (int k = first; k < levels.start.back(); ++k) {
      const int i = levels.vertices[k];
      for (int p = rowStart[i]; p < rowStart[i + 1]; ++p) {
        const int j = graph.columns[p] - graph.first;
        if (j < 0 || j >= graph.count || seen[j]) continue;
        seen[j] = true;
        levels.vertices.push_back(j);
      }
    }
  }
  return levels;
}

}  // namespace

int separatorSize(const Coordinates& graph) {
  if (graph.count == 0) return 0;
  std::vector<int> start(graph.count + 1);
  for (const int row : graph.rows) ++start[row - graph.first + 1];
  // Boundary values have rows of one entry, from which no search gets away.
  const auto longest = static_cast<int>(std::max_element(start.begin() + 1, start.end()) - start.begin() - 1);
  std::partial_sum(start.begin(), start.end(), start.begin());
  const std::vector<int> reached = search(graph, start, longest).vertices;
  const auto farthest =
      std::find_if(reached.rbegin(), reached.rend(), [&start](int i) { return start[i + 1] - start[i] > 1; });
  if (farthest == reached.rend()) return 0;
  const Levels levels = search(graph, start, *farthest);
  const auto middle = std::upper_bound(levels.start.begin(), levels.start.end(), length(levels.vertices) / 2);
  const int size = *middle - *(middle - 1);
  return size <= widestMeshLevel * length(levels.vertices) ? size : 0;
}

}  // namespace LSCM::Details
