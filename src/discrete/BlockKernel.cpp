#include "discrete/BlockKernel.hpp"

#include <algorithm>
#include <numeric>

namespace LSCM::Details {

ShapeTables::ShapeTables(const Scheme& scheme, const Columns& columns, int lanes) {
  const int nodes = scheme.nodes();
  const int shapes = 2 * scheme.space->degree() + 1;
  value.resize(static_cast<std::size_t>(shapes) * nodes * lanes);
  slope.resize(value.size());
  for (int i = 0; i < nodes; ++i) {
    const ShapeValues here = columns.at(scheme.rule.nodes[i]);
    for (int s = 0; s < shapes; ++s) {
      std::fill_n(&value[(s * nodes + i) * lanes], lanes, here.value[s]);
      std::fill_n(&slope[(s * nodes + i) * lanes], lanes, here.slope[s]);
    }
    for (int from = 0; from < scheme.mixing.columns(); ++from) mixing.push_back(scheme.mixing(i, from));
  }
  column.resize(columns.count());
  std::iota(column.begin(), column.end(), 0);
  std::stable_sort(column.begin(), column.end(),
                   [&](int a, int b) { return columns.unknown[a] < columns.unknown[b]; });
  start.resize(scheme.space->unknowns() + 1);
  for (const int c : column) {
    shape.push_back(columns.shape[c]);
    start[columns.unknown[c] + 1] = length(shape);
  }
}

}  // namespace LSCM::Details
