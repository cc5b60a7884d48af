#include "discrete/TileAssembly.hpp"

#include <numeric>
#include <stdexcept>

#include "discrete/BlockKernel.hpp"

namespace LSCM::Details {
namespace {

struct FillTiles {
  KOKKOS_INLINE_FUNCTION void operator()(int tile) const {
    const int points = kernel.nodes * kernel.lanes;
    const std::size_t start = tile * tileSize;
    for (std::size_t i = 0; i < tileSize; ++i) tiles(start + i) = 0;
    for (int equation = 0; equation < equations; ++equation) {
      kernel.forColumns(tile, equation, [&](int column, long long sample, long long table) {
        double* __restrict const out =
            &tiles(start + column * stride * kernel.lanes + static_cast<std::size_t>(equation) * points);
        if (kernel.mixing.extent(0) == 0) {
          for (long long point = 0; point < points; ++point)
            out[point] = kernel.atPoint(sample, table, point);
        } else {
          for (int point = 0; point < points; ++point) out[point] = kernel.entry(sample, table, point);
        }
      });
    }
  }

  BlockKernel<Kokkos::HostSpace> kernel;
  HostSpan<double> tiles;
  std::size_t tileSize;
  std::size_t stride;
  int equations;
};

}  // namespace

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

TileAssembly::TileAssembly(const Collocation& collocation)
    : tiling_(collocation.tiling()),
      columns_(endValueColumns(collocation.space())),
      tables_(std::make_shared<ShapeTables>(collocation.scheme(), columns_, tiling_.lanes)) {
  if (!Kokkos::is_initialized())
    throw std::logic_error("Kokkos is not initialised. Create a Tpetra::ScopeGuard before solving.");
}

void TileAssembly::fill(const Samples& samples, double* tiles, std::size_t tileSize, int stride) const {
  static const std::string label = "LSCM::fillTiles";
  const FillTiles kernel{{*tables_, samples, tiling_},
                         HostSpan<double>(tiles, samples.tiles * tileSize),
                         tileSize,
                         static_cast<std::size_t>(stride),

                         tiling_.equations};
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(0, samples.tiles),
                       kernel);
  Kokkos::DefaultHostExecutionSpace().fence();
}

}  // namespace LSCM::Details
