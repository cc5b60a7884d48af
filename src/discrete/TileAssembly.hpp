#pragma once

#include <cstddef>
#include <memory>

#include "discrete/Collocation.hpp"

namespace LSCM::Details {

struct ShapeTables;

/// Assembles samples straight into dense tiles, in the columns of the Space.
class TileAssembly {
 public:
  explicit TileAssembly(const Collocation& collocation);

  const Columns& columns() const { return columns_; }

  /// Fills the samples' tiles, which start at `tiles` and lie `tileSize` apart. A column holds `stride` rows,
  /// and the block's own start at `firstRow`; all else is set to zero.
  void fill(const Samples& samples, double* tiles, std::size_t tileSize, int stride, int firstRow = 0) const;

 private:
  Tiling tiling_;
  Columns columns_;
  std::shared_ptr<const ShapeTables> tables_;
};

}  // namespace LSCM::Details
