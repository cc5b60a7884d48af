#include "discrete/TileAssembly.hpp"

#include <stdexcept>

#include "base/Clones.hpp"
#include "discrete/BlockKernel.hpp"

namespace LSCM::Details {
namespace {

/// The tiles are factored on the host, so this kernel runs there.
struct FillTiles {
  LSCM_CLONED void operator()(int tile) const {
    const int points = kernel.nodes * kernel.lanes;
    const std::size_t step = stride * kernel.lanes;
    double* const own = &tiles(tile * tileSize);
    std::fill_n(own, tileSize, 0.0);
    for (int equation = 0; equation < firstRow.extent_int(0); ++equation) {
      double* const rows = own + firstRow(equation) * kernel.lanes;
      if (kernel.mixing.extent(0) == 0 && points >= group) {
        kernel.forColumns(tile, equation, [&](int column, long long sample, long long table) {
          // A last group that overlaps the one before is faster than a loop over the rest.
          for (int first = 0; first + group < points; first += group)
            fillGroup(sample + first, table + first, rows + column * step + first);
          fillGroup(sample + points - group, table + points - group, rows + column * step + points - group);
        });
      } else {
        kernel.forColumns(tile, equation, [&](int column, long long sample, long long table) {
          for (int point = 0; point < points; ++point)
            rows[column * step + point] = kernel.entry(sample, table, point);
        });
      }
    }
  }

  static constexpr int group = 8;
  KOKKOS_FORCEINLINE_FUNCTION void fillGroup(long long sample, long long table, double* out) const {
    double entries[group];
    for (int point = 0; point < group; ++point) entries[point] = kernel.atPoint(sample, table, point);
    for (int point = 0; point < group; ++point) out[point] = entries[point];
  }

  BlockKernel<Kokkos::HostSpace> kernel;
  HostSpan<double> tiles;
  std::size_t tileSize;
  std::size_t stride;
  HostSpan<const int> firstRow;
};

}  // namespace

TileAssembly::TileAssembly(const Collocation& collocation)
    : tiling_(collocation.tiling()),
      columns_(endValueColumns(collocation.space())),
      tables_(std::make_shared<ShapeTables>(collocation.scheme(), columns_, tiling_.lanes)),
      isShared_(collocation.modelThreads().count() > 1) {
  if (!Kokkos::is_initialized())
    throw std::logic_error("Kokkos is not initialised. Create a Tpetra::ScopeGuard before solving.");
}

void TileAssembly::widen(const Samples& samples, Profile& profile) const {
  for (int e = 0; e < tiling_.equations; ++e) {
    const int first = tiling_.firstRow[e];
    for (int pair = samples.start[e]; pair < samples.start[e + 1]; ++pair) {
      const int j = samples.unknown[pair];
      for (int c = tables_->start[j]; c < tables_->start[j + 1]; ++c)
        profile.include(tables_->column[c], first, first + tiling_.nodes - 1);
    }
  }
  profile.makeStaircase();
}

void TileAssembly::fill(const Samples& samples, double* tiles, std::size_t tileSize, int stride) const {
  static const std::string label = "LSCM::fillTiles";
  const FillTiles kernel{{*tables_, samples, tiling_},
                         HostSpan<double>(tiles, samples.tiles * tileSize),
                         tileSize,
                         static_cast<std::size_t>(stride),
                         HostSpan<const int>(tiling_.firstRow.data(), tiling_.firstRow.size())};
  // A thread of a parallel loop must not launch another.
  for (int tile = 0; tile < samples.tiles && isShared_; ++tile) kernel(tile);
  if (isShared_) return;
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(0, samples.tiles),
                       kernel);
  Kokkos::DefaultHostExecutionSpace().fence();
}

}  // namespace LSCM::Details
