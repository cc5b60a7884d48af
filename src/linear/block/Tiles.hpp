#pragma once

#include <cstddef>
#include <vector>

#include "base/Memory.hpp"
#include "base/Numbers.hpp"
#include "discrete/Profile.hpp"
#include "discrete/Tiling.hpp"
#include "linear/block/Kernels.hpp"

namespace LSCM::Details {

/// Matrices of one shape, in tiles, with their QR factors. An item is one matrix.
class Tiles {
 public:
  /// The entries are not initialised, and the profile is full.
  Tiles(const Kernels& kernels, int items, int rows, int columns, int lanes)
      : kernels_(&kernels),
        profile_(rows, columns),
        shape_{rows,
               columns,
               lanes == 1 ? roundUp(rows, Tiling::mostLanes) : rows,
               lanes,
               profile_.begin.data(),
               profile_.end.data()},
        count_((items + lanes - 1) / lanes),
        size_(vectorSize() * columns + static_cast<std::size_t>(roundUp(columns * lanes, Tiling::mostLanes))),
        entries_(size_ * count_) {}

  const TileShape& shape() const { return shape_; }
  int count() const { return count_; }
  std::size_t tileSize() const { return size_; }
  double* tile(int index) { return entries_.data() + index * size_; }
  const double* tile(int index) const { return entries_.data() + index * size_; }
  /// An item's first entry. Its rows lie `lanes` apart, and its columns vectorSize().
  double* item(int index) { return tile(index / shape_.lanes) + index % shape_.lanes; }
  const double* item(int index) const { return tile(index / shape_.lanes) + index % shape_.lanes; }
  double& at(int index, int row, int column) {
    return item(index)[column * vectorSize() + row * shape_.lanes];
  }
  double at(int index, int row, int column) const {
    return item(index)[column * vectorSize() + row * shape_.lanes];
  }

  /// The doubles in one tile's vector.
  std::size_t vectorSize() const { return static_cast<std::size_t>(shape_.stride) * shape_.lanes; }
  /// Where an item's first row lies in the tiles' vectors, stored one after another.
  std::size_t vectorStart(int index) const {
    return index / shape_.lanes * vectorSize() + index % shape_.lanes;
  }

  /// A staircase that holds all items. It may widen after some are factored.
  Profile& profile() { return profile_; }
  void zero(int index) { std::fill_n(tile(index), size_, 0.0); }
  void factor(int index) { kernels_->factor(shape_, tile(index)); }
  /// With a profile of the caller's own, which has to end up in the tiles'.
  void factor(int index, const Profile& profile) {
    TileShape own = shape_;
    own.rowBegin = profile.begin.data();
    own.rowEnd = profile.end.data();
    kernels_->factor(own, tile(index));
  }
  /// Both work on tile `index` of the tiles' vectors.
  void reflect(int index, double* vectors) const {
    kernels_->reflect(shape_, tile(index), vectors + index * vectorSize());
  }
  void substitute(int index, int pivots, double* vectors) const {
    kernels_->substitute(shape_, tile(index), pivots, vectors + index * vectorSize());
  }

  /// The transposes of both. In the second, the rows from `pivots` on gain what belongs to the given values.
  void reflectBack(int index, double* vectors) const;
  void substituteTransposed(int index, int pivots, double* vectors) const;

  /// Whether one of an item's first `pivots` diagonal entries is zero.
  bool hasZeroPivot(int index, int pivots) const {
    const double* const first = item(index);
    for (int j = 0; j < pivots; ++j) {
      if (first[j * (vectorSize() + shape_.lanes)] == 0) return true;
    }
    return false;
  }

 private:
  const Kernels* kernels_;
  Profile profile_;
  TileShape shape_;
  int count_;
  std::size_t size_;
  Buffer entries_;
};

/// The sum of squares of `count` numbers that lie `step` apart.
inline double sumOfSquares(const double* values, int count, int step = 1) {
  double sum = 0;
  for (int i = 0; i < count; ++i) sum += values[i * step] * values[i * step];
  return sum;
}

}  // namespace LSCM::Details
