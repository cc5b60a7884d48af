#pragma once

#include <vector>

namespace LSCM::Details {

/// How a tile lies in memory. A tile holds `lanes` matrices of one shape, interleaved entry by entry:
/// entry (i, j) of lane w is at (j * stride + i) * lanes + w. The reflectors' factors tau follow the last
/// column. With one lane the stride is a multiple of eight, and the rows beyond `rows` are zero.
struct TileShape {
  int rows = 0;  ///< at least `columns`
  int columns = 0;
  int stride = 0;
  int lanes = 1;                  ///< 1, or the lanes of the kernels
  const int* rowBegin = nullptr;  ///< per column: above this row it is zero before it is factored
  const int* rowEnd = nullptr;    ///< per column, never falling: from this row on the column is zero
};

/// Householder QR of a tile, stored as LAPACK stores it. A vector holds `stride` rows, interleaved likewise.
/// The kernels take plain pointers, since they are compiled for different instruction sets.
struct Kernels {
  /// The doubles in a vector register: 1, 4 or 8. The plain kernels take tiles of any number of lanes.
  int lanes;
  void (*factor)(const TileShape& shape, double* tile);
  /// y <- Q^T y
  void (*reflect)(const TileShape& shape, const double* tile, double* y);
  /// Solves the first `pivots` rows of R x = y in place; x[pivots ...] is given in y. A zero pivot gives 0.
  void (*substitute)(const TileShape& shape, const double* tile, int pivots, double* y);
};

/// Portable, and the oracle for the others.
extern const Kernels plainKernels;
/// Built only for x86-64.
extern const Kernels avx2Kernels;
extern const Kernels avx512Kernels;

/// The kernels that this processor runs, the fastest last.
std::vector<const Kernels*> availableKernels();
const Kernels& bestKernels();

}  // namespace LSCM::Details
