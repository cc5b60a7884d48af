// The only file compiled with AVX2 and FMA. It calls no inline function of another header, because the
// linker could pick this file's copy for callers that run on any processor.
//
// A column is a run of vectors. With four lanes a vector is one row of four matrices; with one lane it is
// four rows of one matrix. Reflectors are made four at a time, and applied together in two passes.

#include <immintrin.h>

#include "linear/block/Kernels.hpp"

namespace LSCM::Details {
namespace {

using Vector = double __attribute__((vector_size(32), may_alias));
constexpr int panel = 4;
constexpr Vector zero{0, 0, 0, 0};
constexpr Vector one{1, 1, 1, 1};
constexpr Vector places{0, 1, 2, 3};

Vector spread(double x) { return _mm256_set1_pd(x); }
Vector add(Vector sum, Vector a, Vector b) { return _mm256_fmadd_pd(a, b, sum); }
Vector subtract(Vector sum, Vector a, Vector b) { return _mm256_fnmadd_pd(a, b, sum); }
/// All bits set in the places before `count`.
Vector before(int count) { return _mm256_cmp_pd(places, spread(count), _CMP_LT_OQ); }
Vector select(Vector mask, Vector yes, Vector no) { return _mm256_blendv_pd(no, yes, mask); }
Vector isZero(Vector x) { return _mm256_cmp_pd(x, zero, _CMP_EQ_OQ); }

/// The sum of the four places, in each of them.
Vector total(Vector x) {
  const Vector pairs = x + _mm256_permute_pd(x, 5);
  return pairs + _mm256_permute2f128_pd(pairs, pairs, 1);
}

struct FourMatrices {
  static constexpr int rowsPerVector = 1;
  static Vector finish(Vector products) { return products; }
  static void finishFour(Vector* /*products*/) {}
  static Vector get(const Vector* column, int row) { return column[row]; }
  static void set(Vector* column, int row, Vector value) { column[row] = value; }
  /// Moves the first `count` rows to `kept`, and leaves zeros.
  static void lift(Vector* column, int count, Vector* kept) {
    for (int i = 0; i < count; ++i) {
      kept[i] = column[i];
      column[i] = zero;
    }
  }
  static void restore(Vector* column, int count, const Vector* kept) {
    for (int i = 0; i < count; ++i) column[i] = kept[i];
  }
  static void setFactor(double* tau, int j, Vector value) { reinterpret_cast<Vector*>(tau)[j] = value; }
};

struct OneMatrix {
  static constexpr int rowsPerVector = 4;
  static Vector finish(Vector products) { return total(products); }
  static void finishFour(Vector* p) {
    const Vector low = _mm256_unpacklo_pd(p[0], p[1]) + _mm256_unpackhi_pd(p[0], p[1]);
    const Vector high = _mm256_unpacklo_pd(p[2], p[3]) + _mm256_unpackhi_pd(p[2], p[3]);
    const Vector first = low + _mm256_permute2f128_pd(low, low, 1);
    const Vector second = high + _mm256_permute2f128_pd(high, high, 1);
    p[0] = _mm256_movedup_pd(first);
    p[1] = _mm256_permute_pd(first, 15);
    p[2] = _mm256_movedup_pd(second);
    p[3] = _mm256_permute_pd(second, 15);
  }
  static Vector get(const Vector* column, int row) { return spread(column[0][row]); }
  static void set(Vector* column, int row, Vector value) {
    column[0] = select(_mm256_andnot_pd(before(row), before(row + 1)), value, column[0]);
  }
  static void lift(Vector* column, int count, Vector* kept) {
    kept[0] = column[0];
    column[0] = _mm256_andnot_pd(before(count), column[0]);
  }
  static void restore(Vector* column, int count, const Vector* kept) {
    column[0] = select(before(count), kept[0], column[0]);
  }
  static void setFactor(double* tau, int j, Vector value) { tau[j] = value[0]; }
};

/// Four reflectors, written out with their ones and zeros while the entries of R wait in `kept`.
struct Panel {
  Vector* v[panel];
  int length;
  Vector tau[panel];
  Vector overlap[panel][panel];  ///< [a][b] is v_a . v_b for b < a
  Vector kept[panel][panel];
};

/// Makes reflector a of a panel that is `width` columns wide, and applies it to the columns after it.
template <class Tile, int width, int a>
void makeReflector(Panel& p) {
  Vector* const v = p.v[a];
  const int length = p.length;
  const Vector alpha = Tile::get(v, a);
  Tile::lift(v, a + 1, p.kept[a]);

  Vector even[panel] = {};
  Vector odd[panel] = {};
  int i = 0;
  for (; i + 1 < length; i += 2) {
    for (int b = 0; b < width; ++b) {
      even[b] = add(even[b], v[i], p.v[b][i]);
      odd[b] = add(odd[b], v[i + 1], p.v[b][i + 1]);
    }
  }
  for (int b = 0; b < width; ++b) even[b] = (i < length ? add(even[b], v[i], p.v[b][i]) : even[b]) + odd[b];
  Tile::finishFour(even);

  const Vector idle = isZero(even[a]);
  const Vector norm = _mm256_sqrt_pd(add(even[a], alpha, alpha));
  const Vector beta = select(idle, alpha, _mm256_or_pd(norm, _mm256_andnot_pd(alpha, spread(-0.0))));
  const Vector scale = _mm256_andnot_pd(idle, one / select(idle, one, alpha - beta));
  const Vector tau = (beta - alpha) / select(idle, one, beta);
  p.tau[a] = tau;
  Tile::set(p.kept[a], a, beta);

  Vector w[panel] = {};
  Vector* later[panel] = {};
  for (int b = 0; b < width; ++b) {
    if (b == a) continue;
    const Vector product = add(Tile::get(p.v[b], a), scale, even[b]);
    if (b < a) p.overlap[a][b] = product;
    w[b] = tau * product;
    later[b] = p.v[b];
  }
  constexpr int head = panel / Tile::rowsPerVector;
  for (i = 0; i < head && i < length; ++i) v[i] *= scale;
  Tile::set(v, a, one);
  for (i = 0; i < head && i < length; ++i)
    for (int b = a + 1; b < width; ++b) later[b][i] = subtract(later[b][i], v[i], w[b]);
  for (; i < length; ++i) {
    const Vector scaled = v[i] * scale;
    v[i] = scaled;
    for (int b = a + 1; b < width; ++b) later[b][i] = subtract(later[b][i], scaled, w[b]);
  }
  if constexpr (a + 1 < width) makeReflector<Tile, width, a + 1>(p);
}

/// Applies a full panel to `count` neighbouring columns.
template <class Tile, int count>
void applyPanel(const Panel& p, Vector* columns, long stride) {
  const Vector* const v[panel] = {p.v[0], p.v[1], p.v[2], p.v[3]};
  const int length = p.length;
  Vector w[count][panel] = {};
  for (int i = 0; i < length; ++i) {
    Vector x[count];
    for (int c = 0; c < count; ++c) x[c] = columns[c * stride + i];
    for (int a = 0; a < panel; ++a) {
      Vector factor = v[a][i];
      asm("" : "+x"(factor));  // one load for all columns
      for (int c = 0; c < count; ++c) w[c][a] = add(w[c][a], factor, x[c]);
    }
  }
  for (int c = 0; c < count; ++c) {
    Tile::finishFour(w[c]);
    for (int a = 0; a < panel; ++a) {
      for (int b = 0; b < a; ++b) w[c][a] = subtract(w[c][a], p.overlap[a][b], w[c][b]);
      w[c][a] *= p.tau[a];
    }
  }
  for (int i = 0; i < length; ++i) {
    Vector x[count];
    for (int c = 0; c < count; ++c) x[c] = columns[c * stride + i];
    for (int a = 0; a < panel; ++a) {
      Vector factor = v[a][i];
      asm("" : "+x"(factor));
      for (int c = 0; c < count; ++c) x[c] = subtract(x[c], factor, w[c][a]);
    }
    for (int c = 0; c < count; ++c) columns[c * stride + i] = x[c];
  }
}

template <class Tile>
void factorTile(const TileShape& shape, double* tile) {
  constexpr int rowsPerVector = Tile::rowsPerVector;
  const long stride = shape.stride / rowsPerVector;
  auto* const matrix = reinterpret_cast<Vector*>(tile);
  auto* const tau = reinterpret_cast<double*>(matrix + shape.columns * stride);
  for (int j = 0; j < shape.columns; j += panel) {
    const int width = shape.columns - j < panel ? shape.columns - j : panel;
    Vector* const corner = matrix + j * stride + j / rowsPerVector;
    Panel p;
    p.length = (shape.rowEnd[j + width - 1] - j + rowsPerVector - 1) / rowsPerVector;
    for (int a = 0; a < width; ++a) p.v[a] = corner + a * stride;
    if (width == 1) makeReflector<Tile, 1, 0>(p);
    if (width == 2) makeReflector<Tile, 2, 0>(p);
    if (width == 3) makeReflector<Tile, 3, 0>(p);
    if (width == 4) makeReflector<Tile, 4, 0>(p);

    int c = panel;
    const int remaining = shape.columns - j;
    for (; c + 2 <= remaining; c += 2) applyPanel<Tile, 2>(p, corner + c * stride, stride);
    if (c < remaining) applyPanel<Tile, 1>(p, corner + c * stride, stride);

    for (int a = 0; a < width; ++a) {
      Tile::restore(p.v[a], a + 1, p.kept[a]);
      Tile::setFactor(tau, j + a, p.tau[a]);
    }
  }
}

/// y <- y - tau (v . y) v on `length` vectors, of which the first of v is `head`.
template <class Tile>
void applyReflector(Vector head, const Vector* v, Vector tau, int length, Vector* y) {
  Vector sums[4] = {head * y[0], zero, zero, zero};
  int i = 1;
  for (; i + 4 <= length; i += 4)
    for (int s = 0; s < 4; ++s) sums[s] = add(sums[s], v[i + s], y[i + s]);
  for (; i < length; ++i) sums[0] = add(sums[0], v[i], y[i]);
  const Vector w = tau * Tile::finish((sums[1] + sums[2]) + (sums[3] + sums[0]));
  y[0] = subtract(y[0], head, w);
  for (i = 1; i < length; ++i) y[i] = subtract(y[i], v[i], w);
}

Vector quotient(Vector y, Vector pivot) {
  const Vector vanishes = isZero(pivot);
  return y * _mm256_andnot_pd(vanishes, one / select(vanishes, one, pivot));
}

void factor(const TileShape& shape, double* tile) {
  if (shape.lanes == 4) return factorTile<FourMatrices>(shape, tile);
  factorTile<OneMatrix>(shape, tile);
}

void reflect(const TileShape& shape, const double* tile, double* vector) {
  const long stride = shape.stride * shape.lanes / 4;
  const auto* const matrix = reinterpret_cast<const Vector*>(tile);
  const Vector* const tau = matrix + shape.columns * stride;
  auto* const y = reinterpret_cast<Vector*>(vector);
  for (int j = 0; j < shape.columns; ++j) {
    if (shape.lanes == 4) {
      applyReflector<FourMatrices>(one, matrix + j * stride + j, tau[j], shape.rowEnd[j] - j, y + j);
    } else {
      const Vector* const v = matrix + j * stride + j / 4;
      const Vector head = select(before(j % 4 + 1), _mm256_andnot_pd(before(j % 4), one), v[0]);
      const int length = (shape.rowEnd[j] + 3) / 4 - j / 4;
      applyReflector<OneMatrix>(head, v, spread(tau[j / 4][j % 4]), length, y + j / 4);
    }
  }
}

void substitute(const TileShape& shape, const double* tile, int pivots, double* vector) {
  const long stride = shape.stride * shape.lanes / 4;
  auto* const y = reinterpret_cast<Vector*>(vector);
  for (int j = shape.columns - 1; j >= 0; --j) {
    const Vector* const r = reinterpret_cast<const Vector*>(tile) + j * stride;
    const int above = j < pivots ? j : pivots;
    if (shape.lanes == 4) {
      if (j < pivots) y[j] = quotient(y[j], r[j]);
      const Vector x = y[j];
      for (int i = above - 1; i >= 0; --i) y[i] = subtract(y[i], r[i], x);
    } else {
      Vector x = OneMatrix::get(y + j / 4, j % 4);
      if (j < pivots) {
        x = quotient(x, OneMatrix::get(r + j / 4, j % 4));
        OneMatrix::set(y + j / 4, j % 4, x);
      }
      const int whole = above / 4;
      y[whole] = select(before(above % 4), subtract(y[whole], r[whole], x), y[whole]);
      for (int i = whole - 1; i >= 0; --i) y[i] = subtract(y[i], r[i], x);
    }
  }
}

}  // namespace

const Kernels avx2Kernels{"AVX2", true, factor, reflect, substitute};

}  // namespace LSCM::Details
