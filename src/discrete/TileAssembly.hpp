#pragma once

#include <cstddef>
#include <memory>

#include "discrete/Collocation.hpp"
#include "discrete/Profile.hpp"

namespace LSCM::Details {

struct ShapeTables;

/// Assembles samples straight into dense tiles, in the columns of the Space.
class TileAssembly {
 public:
  explicit TileAssembly(const Collocation& collocation);

  const Columns& columns() const { return columns_; }

  /// Widens a staircase profile to hold the blocks of these samples.
  void widen(const Samples& samples, Profile& profile) const;

  /// Fills the samples' tiles, which start at `tiles` and lie `tileSize` apart. A column holds `stride` rows;
  /// those after the block's own are set to zero.
  void fill(const Samples& samples, double* tiles, std::size_t tileSize, int stride) const;

 private:
  Tiling tiling_;
  Columns columns_;
  std::shared_ptr<const ShapeTables> tables_;
  bool isShared_;  ///< by several threads
};

}  // namespace LSCM::Details
