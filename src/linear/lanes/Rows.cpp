#include "linear/lanes/Rows.hpp"

#include "base/Clones.hpp"
#include "linear/lanes/Four.hpp"

namespace LSCM::Details {
namespace {

/// So many rows at a time, whose sums are independent.
template <int vectors, int together>
inline __attribute__((always_inline)) void mixSome(const Four* map, std::ptrdiff_t in, const double* x,
                                                   Four* y, double factor) {
  Four sums[together][vectors] = {};
  for (std::ptrdiff_t i = 0; i < in; ++i)
    for (int r = 0; r < together; ++r)
      for (int v = 0; v < vectors; ++v) sums[r][v] += map[i * vectors + v] * x[r * in + i];
  for (int r = 0; r < together; ++r)
    for (int v = 0; v < vectors; ++v) y[r * vectors + v] = sums[r][v] * factor;
}

template <int vectors>
inline __attribute__((always_inline)) void mixAll(const RowMap& map, const double* x, std::ptrdiff_t rows,
                                                  Four* y, double factor) {
  const Four* const entries = fours(map.entries.data());
  std::ptrdiff_t r = 0;
  for (; r + 3 <= rows; r += 3) mixSome<vectors, 3>(entries, map.in, x + r * map.in, y + r * vectors, factor);
  if (r + 2 == rows) mixSome<vectors, 2>(entries, map.in, x + r * map.in, y + r * vectors, factor);
  if (r + 1 == rows) mixSome<vectors, 1>(entries, map.in, x + r * map.in, y + r * vectors, factor);
}

}  // namespace

LSCM_CLONED_FMA void mix(const RowMap& map, const double* x, int rows, double* y, double factor) {
  if (map.out == 8) mixAll<2>(map, x, rows, fours(y), factor);
  if (map.out == 12) mixAll<3>(map, x, rows, fours(y), factor);
  if (map.out == 16) mixAll<4>(map, x, rows, fours(y), factor);
}

LSCM_CLONED_FMA void shift(const double* x, const double* offsets, int rows, int width, double* y) {
  const Four* from = fours(x);
  Four* to = fours(y);
  for (int r = 0; r < rows; ++r) {
    const double offset = offsets[r];
    for (int v = 0; v < width; v += 4) *to++ = *from++ + offset;
  }
}

LSCM_CLONED_FMA double subtractAndWeigh(const double* x, const double* weights, int rows, int width,
                                        double* y) {
  const Four* from = fours(x);
  Four* to = fours(y);
  Four squares{};
  for (int r = 0; r < rows; ++r) {
    const double weight = weights[r];
    Four own{};
    for (int v = 0; v < width; v += 4) {
      const Four term = *from++;
      *to++ -= term;
      own += (term * weight) * (term * weight);
    }
    squares += own;
  }
  return squares[0] + squares[1] + squares[2] + squares[3];
}

LSCM_CLONED_FMA void setLegendreValues(const double* places, RowMap& map) {
  const std::ptrdiff_t vectors = map.out / 4;
  Four* const p = fours(map.entries.data());
  for (std::ptrdiff_t v = 0; v < vectors; ++v) {
    p[v] = Four{} + 1;
    p[vectors + v] = 2 * fours(places)[v] - 1;
  }
  for (int l = 1; l + 1 < map.in; ++l) {
    const double share = 1.0 / (l + 1);
    for (std::ptrdiff_t v = 0; v < vectors; ++v)
      p[(l + 1) * vectors + v] =
          (2 - share) * p[vectors + v] * p[l * vectors + v] - (1 - share) * p[(l - 1) * vectors + v];
  }
}

}  // namespace LSCM::Details
