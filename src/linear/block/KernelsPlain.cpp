#include <cmath>

#include "linear/block/Kernels.hpp"

namespace LSCM::Details {
namespace {

/// y <- (I - tau v v^T) y on rows j to end, where v[j] = 1 is not stored.
void applyReflector(const double* v, double tau, int j, int end, int step, double* y) {
  double product = y[j * step];
  for (int i = j + 1; i < end; ++i) product += v[i * step] * y[i * step];
  product *= tau;
  y[j * step] -= product;
  for (int i = j + 1; i < end; ++i) y[i * step] -= product * v[i * step];
}

void factor(const TileShape& shape, double* tile) {
  const int step = shape.lanes;
  const long column = static_cast<long>(shape.stride) * step;
  for (double* a = tile; a < tile + step; ++a) {
    for (int j = 0; j < shape.columns; ++j) {
      double* v = a + j * column;
      const int end = shape.rowEnd[j];
      double below = 0;
      for (int i = j + 1; i < end; ++i) below += v[i * step] * v[i * step];
      double& tau = a[shape.columns * column + j * step];
      tau = 0;
      if (below == 0) continue;
      const double alpha = v[j * step];
      const double beta = -std::copysign(std::sqrt(alpha * alpha + below), alpha);
      tau = (beta - alpha) / beta;
      v[j * step] = beta;
      for (int i = j + 1; i < end; ++i) v[i * step] /= alpha - beta;
      for (int l = j + 1; l < shape.columns; ++l) applyReflector(v, tau, j, end, step, a + l * column);
    }
  }
}

void reflect(const TileShape& shape, const double* tile, double* y) {
  const int step = shape.lanes;
  const long column = static_cast<long>(shape.stride) * step;
  const double* tau = tile + shape.columns * column;
  for (int lane = 0; lane < step; ++lane)
    for (int j = 0; j < shape.columns; ++j)
      applyReflector(tile + j * column + lane, tau[j * step + lane], j, shape.rowEnd[j], step, y + lane);
}

void substitute(const TileShape& shape, const double* tile, int pivots, double* y) {
  const int step = shape.lanes;
  const long column = static_cast<long>(shape.stride) * step;
  for (int lane = 0; lane < step; ++lane) {
    for (int j = shape.columns - 1; j >= 0; --j) {
      const double* r = tile + j * column + lane;
      double& x = y[j * step + lane];
      if (j < pivots) x = r[j * step] == 0 ? 0 : x / r[j * step];
      for (int i = 0; i < j && i < pivots; ++i) y[i * step + lane] -= r[i * step] * x;
    }
  }
}

}  // namespace

const Kernels plainKernels{1, factor, reflect, substitute};

std::vector<const Kernels*> availableKernels() {
  std::vector<const Kernels*> kernels{&plainKernels};
#ifdef LSCM_HAVE_X86_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) kernels.push_back(&avx2Kernels);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    kernels.push_back(&avx512Kernels);
#endif
  return kernels;
}

const Kernels& bestKernels() {
  static const Kernels& best = *availableKernels().back();
  return best;
}

}  // namespace LSCM::Details
