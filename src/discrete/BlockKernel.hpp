#pragma once

#include <Kokkos_Core.hpp>
#include <vector>

#include "discrete/Columns.hpp"
#include "discrete/Samples.hpp"
#include "discrete/Scheme.hpp"
#include "discrete/Tiling.hpp"

namespace LSCM::Details {

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

/// The values where `Memory` can read them: a copy on a device, the vector itself on the host.
template <class Memory, class T>
Kokkos::View<const T*, Memory> viewIn(const std::vector<T>& values) {
  if constexpr (std::is_same_v<Memory, Kokkos::HostSpace>) {
    return HostSpan<const T>(values.data(), values.size());
  } else {
    Kokkos::View<T*, Memory> copy("LSCM::samples", values.size());
    Kokkos::deep_copy(copy, HostSpan<const T>(values.data(), values.size()));
    return copy;
  }
}

/// The columns' shapes at the points of a tile, and the columns of each unknown.
struct ShapeTables {
  ShapeTables(const Scheme& scheme, const Columns& columns, int lanes);

  std::vector<double> value;  ///< [shape][point]
  std::vector<double> slope;
  std::vector<double> mixing;  ///< [to][from], or empty
  std::vector<int> start;      ///< per unknown, into the two lists below; one more at the end
  std::vector<int> column;
  std::vector<int> shape;
};

/// Turns samples into the entries of the intervals' blocks. Both destinations, the tiles of the block QR and
/// the rows of the Tpetra matrix, call it from their kernels.
template <class Memory>
struct BlockKernel {
  BlockKernel(const ShapeTables& tables, const Samples& samples, const Tiling& tiling)
      : value(viewIn<Memory>(tables.value)),
        slope(viewIn<Memory>(tables.slope)),
        mixing(viewIn<Memory>(tables.mixing)),
        byValue(viewIn<Memory>(samples.byValue)),
        bySlope(viewIn<Memory>(samples.bySlope)),
        columnStart(viewIn<Memory>(tables.start)),
        column(viewIn<Memory>(tables.column)),
        shape(viewIn<Memory>(tables.shape)),
        pairStart(viewIn<Memory>(samples.start)),
        unknown(viewIn<Memory>(samples.unknown)),
        offset(viewIn<Memory>(samples.offset)),
        nodes(tiling.nodes),
        lanes(tiling.lanes) {}

  /// dF/dx shape + dF/dx' shape' at a point, for the samples from `sample` on and the shape from `table` on.
  KOKKOS_FORCEINLINE_FUNCTION double atPoint(long long sample, long long table, long long point) const {
    return byValue(sample + point) * value(table + point) + bySlope(sample + point) * slope(table + point);
  }

  /// The same after the functional has mixed the nodes.
  KOKKOS_INLINE_FUNCTION double entry(long long sample, long long table, int point) const {
    if (mixing.extent(0) == 0) return atPoint(sample, table, point);
    double sum = 0;
    for (int from = 0; from < nodes; ++from)
      sum += mixing(point / lanes * nodes + from) * atPoint(sample, table, from * lanes + point % lanes);
    return sum;
  }

  /// Calls visit(column, sample, table) for each column in which an equation of a tile can have entries.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void forColumns(int tile, int equation, const Visit& visit) const {
    const long long points = nodes * lanes;
    for (int pair = pairStart(equation); pair < pairStart(equation + 1); ++pair) {
      for (int c = columnStart(unknown(pair)); c < columnStart(unknown(pair) + 1); ++c)
        visit(column(c), offset(pair) + tile * points, shape(c) * points);
    }
  }

  Kokkos::View<const double*, Memory> value, slope, mixing, byValue, bySlope;
  Kokkos::View<const int*, Memory> columnStart, column, shape, pairStart, unknown;
  Kokkos::View<const long long*, Memory> offset;
  int nodes;
  int lanes;
};

}  // namespace LSCM::Details
