#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "base/Memory.hpp"
#include "discrete/Mesh.hpp"

namespace LSCM::Details {

/// A rank's intervals in tiles of `lanes` neighbours, whose numbers are interleaved so that a vector
/// instruction serves them all. Spare lanes of the last tile repeat its last interval.
struct Tiling {
  static constexpr int mostLanes = 8;

  Range range;
  int lanes = 1;  ///< 1, 4 or 8
  int nodes = 0;
  int equations = 0;

  int tiles() const { return (range.count + lanes - 1) / lanes; }
  /// The points of a tile, numbered node * lanes + lane.
  int points() const { return nodes * lanes; }
  int rows() const { return equations * nodes; }
  /// The rows stored per column; those beyond rows() are zero.
  int stride = 0;
  /// Per equation, the row of its first node in an interval's block. The other nodes follow.
  std::vector<int> firstRow = {};

  int interval(int tile, int lane) const {
    return range.first + std::min(tile * lanes + lane, range.count - 1);
  }
  /// Where a row of an interval lies in a vector of tiles.
  std::size_t position(int interval, int row) const {
    const int local = interval - range.first;
    return (static_cast<std::size_t>(local / lanes) * stride + row) * lanes + local % lanes;
  }
};

/// Calls work(lanes) with the number of lanes as a constant, so that loops over them become vector
/// instructions.
template <class Work>
auto withLanes(int lanes, const Work& work) {
  if (lanes == 8) return work(std::integral_constant<int, 8>());
  if (lanes == 4) return work(std::integral_constant<int, 4>());
  return work(std::integral_constant<int, 1>());
}

/// The right-hand side of a Gauss-Newton step: minus the weighted residuals.
struct Residual {
  explicit Residual(const Tiling& tiling)
      : rows(static_cast<std::size_t>(tiling.tiles()) * tiling.stride * tiling.lanes) {
    rows.zero();
  }

  Buffer rows;                     ///< this rank's tiles
  std::vector<double> conditions;  ///< all of them, on every rank
  double norm = 0;                 ///< over all ranks
};

}  // namespace LSCM::Details
