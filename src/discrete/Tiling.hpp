#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/Memory.hpp"
#include "discrete/Mesh.hpp"

namespace LSCM::Details {

/// A rank's intervals in tiles of `lanes` neighbours, whose numbers are interleaved so that a vector
/// instruction serves them all. Spare lanes of the last tile repeat its last interval. Row equation * nodes +
/// node of an interval's block belongs to that equation at that node.
struct Tiling {
  Range range;
  int lanes = 1;  ///< 1 or 4
  int nodes = 0;
  int equations = 0;

  int tiles() const { return (range.count + lanes - 1) / lanes; }
  /// The points of a tile, numbered node * lanes + lane.
  int points() const { return nodes * lanes; }
  int rows() const { return equations * nodes; }
  /// The rows stored per column; those beyond rows() are zero.
  int stride = 0;

  int interval(int tile, int lane) const {
    return range.first + std::min(tile * lanes + lane, range.count - 1);
  }
  /// Where a row of an interval lies in a vector of tiles.
  std::size_t position(int interval, int row) const {
    const int local = interval - range.first;
    return (static_cast<std::size_t>(local / lanes) * stride + row) * lanes + local % lanes;
  }
};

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
