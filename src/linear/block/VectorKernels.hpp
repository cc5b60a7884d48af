#pragma once

// The kernels for any vector width. Each instruction set has a file that is compiled for it alone, and
// instantiates them with a type `Isa` of its own. Nothing here may call an inline function that does not
// depend on that type, because the linker could pick this copy for callers that run on any processor.
//
// A column is a run of vectors. A vector is either one row of several matrices, or several rows of one
// matrix. Reflectors are made four at a time, and applied together in two passes.

#include "linear/block/Kernels.hpp"

namespace LSCM::Details {

template <class Isa>
class VectorKernels {
 public:
  static void factor(const TileShape& shape, double* tile) {
    shape.lanes == 1 ? factorTile<OneMatrix>(shape, tile) : factorTile<ManyMatrices>(shape, tile);
  }
  static void reflect(const TileShape& shape, const double* tile, double* y) {
    shape.lanes == 1 ? reflectTile<OneMatrix>(shape, tile, y) : reflectTile<ManyMatrices>(shape, tile, y);
  }
  static void substitute(const TileShape& shape, const double* tile, int pivots, double* y) {
    shape.lanes == 1 ? substituteTile<OneMatrix>(shape, tile, pivots, y)
                     : substituteTile<ManyMatrices>(shape, tile, pivots, y);
  }

 private:
  using Vector = typename Isa::Vector;
  static constexpr int panel = 4;
  static constexpr Vector zero{};

  /// Four reflectors, written out with their ones and zeros while the entries of R wait in `kept`.
  struct Panel {
    Vector* v[panel];
    int length;
    int top;  ///< the first reflector's pivot row, within its vector
    Vector tau[panel];
    Vector overlap[panel][panel];  ///< [a][b] is v_a . v_b for b < a
    Vector kept[panel][panel];
  };

  struct ManyMatrices {
    static constexpr int rowsPerVector = 1;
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
    static void setFactor(Vector* tau, int j, Vector value) { tau[j] = value; }
    /// Vector i of a reflector as it is stored, with its one in `row` and zeros above.
    static Vector head(const Vector* stored, int i, int row) {
      return i < row ? zero : i == row ? Isa::spread(1) : stored[i];
    }
    /// Turns the products of the reflectors with some columns into the multiples to subtract.
    template <int count>
    static void weigh(const Panel& p, Vector (&w)[panel][count]) {
      for (int a = 0; a < panel; ++a) {
        for (int c = 0; c < count; ++c) {
          for (int b = 0; b < a; ++b) w[a][c] = Isa::subtract(w[a][c], p.overlap[a][b], w[b][c]);
          w[a][c] *= p.tau[a];
        }
      }
    }
  };

  struct OneMatrix {
    static constexpr int rowsPerVector = Isa::lanes;
    static void finishFour(Vector* p) {
      const Vector sums = Isa::totals(p[0], p[1], p[2], p[3]);
      for (int a = 0; a < panel; ++a) p[a] = Isa::pick(sums, a);
    }
    static Vector get(const Vector* column, int row) { return Isa::pick(column[0], row); }
    static void set(Vector* column, int row, Vector value) { column[0] = Isa::at(row, value, column[0]); }
    static void lift(Vector* column, int count, Vector* kept) {
      kept[0] = column[0];
      column[0] = Isa::before(count, zero, column[0]);
    }
    static void restore(Vector* column, int count, const Vector* kept) {
      column[0] = Isa::before(count, kept[0], column[0]);
    }
    static void setFactor(Vector* tau, int j, Vector value) { reinterpret_cast<double*>(tau)[j] = value[0]; }
    static Vector head(const Vector* stored, int /*i*/, int row) {
      return Isa::before(row, zero, Isa::at(row, Isa::spread(1), *stored));
    }
    /// The sums of the columns share one vector while they are weighed.
    template <int count>
    static void weigh(const Panel& p, Vector (&w)[panel][count]) {
      Vector sums[panel][1];
      for (int a = 0; a < panel; ++a)
        sums[a][0] = Isa::totals(w[a][0], w[a][1 % count], w[a][2 % count], w[a][3 % count]);
      ManyMatrices::weigh(p, sums);
      asm("" : "+m"(sums));  // spreading from memory takes no arithmetic unit
      for (int a = 0; a < panel; ++a)
        for (int c = 0; c < count; ++c) w[a][c] = Isa::spread(reinterpret_cast<const double*>(sums[a])[c]);
    }
  };

  /// Makes reflector a of a panel that is `width` columns wide, and applies it to the columns after it.
  template <class Tile, int width, int a>
  static void makeReflector(Panel& p) {
    Vector* const v = p.v[a];
    const int length = p.length;
    const int row = (Tile::rowsPerVector > panel ? p.top : 0) + a;
    const Vector alpha = Tile::get(v, row);
    Tile::lift(v, row + 1, p.kept[a]);

    Vector even[panel] = {};
    Vector odd[panel] = {};
    int i = 0;
    for (; i + 1 < length; i += 2) {
      for (int b = 0; b < width; ++b) {
        even[b] = Isa::add(even[b], v[i], p.v[b][i]);
        odd[b] = Isa::add(odd[b], v[i + 1], p.v[b][i + 1]);
      }
    }
    for (int b = 0; b < width; ++b)
      even[b] = (i < length ? Isa::add(even[b], v[i], p.v[b][i]) : even[b]) + odd[b];
    Tile::finishFour(even);

    // With nothing below the pivot there is no reflector.
    const Vector one = Isa::spread(1);
    const auto idle = even[a] == zero;
    const Vector norm = Isa::root(Isa::add(even[a], alpha, alpha));
    const Vector beta = idle ? alpha : Isa::opposed(norm, alpha);
    const Vector scale = idle ? zero : one / (idle ? one : alpha - beta);
    const Vector tau = (beta - alpha) / (idle ? one : beta);
    p.tau[a] = tau;
    Tile::set(p.kept[a], row, beta);

    Vector w[panel] = {};
    Vector* later[panel] = {};
    for (int b = 0; b < width; ++b) {
      if (b == a) continue;
      const Vector product = Isa::add(Tile::get(p.v[b], row), scale, even[b]);
      if (b < a) p.overlap[a][b] = product;
      w[b] = tau * product;
      later[b] = p.v[b];
    }
    constexpr int head = (panel + Tile::rowsPerVector - 1) / Tile::rowsPerVector;
    for (i = 0; i < head && i < length; ++i) v[i] *= scale;
    Tile::set(v, row, one);
    for (i = 0; i < head && i < length; ++i)
      for (int b = a + 1; b < width; ++b) later[b][i] = Isa::subtract(later[b][i], v[i], w[b]);
    for (; i < length; ++i) {
      const Vector scaled = v[i] * scale;
      v[i] = scaled;
      for (int b = a + 1; b < width; ++b) later[b][i] = Isa::subtract(later[b][i], scaled, w[b]);
    }
    if constexpr (a + 1 < width) makeReflector<Tile, width, a + 1>(p);
  }

  /// Applies a full panel to `count` columns.
  template <class Tile, int count>
  static void applyPanel(const Panel& p, Vector* const* listed) {
    const Vector* const v[panel] = {p.v[0], p.v[1], p.v[2], p.v[3]};
    Vector* columns[count];
    for (int c = 0; c < count; ++c) columns[c] = listed[c];
    const long length = p.length;
    Vector w[panel][count] = {};
    for (long i = 0; i < length; ++i) {
      Vector x[count];
      for (int c = 0; c < count; ++c) x[c] = Isa::held(columns[c][i]);
      for (int a = 0; a < panel; ++a) {
        const Vector factor = Isa::held(v[a][i]);
        for (int c = 0; c < count; ++c) w[a][c] = Isa::add(w[a][c], factor, x[c]);
      }
    }
    Tile::weigh(p, w);
    for (long i = 0; i < length; ++i) {
      Vector x[count];
      for (int c = 0; c < count; ++c) x[c] = columns[c][i];
      for (int a = 0; a < panel; ++a) {
        const Vector factor = Isa::held(v[a][i]);
        for (int c = 0; c < count; ++c) x[c] = Isa::subtract(x[c], factor, w[a][c]);
      }
      for (int c = 0; c < count; ++c) columns[c][i] = x[c];
    }
  }

  template <class Tile>
  static void factorTile(const TileShape& shape, double* tile) {
    constexpr int rowsPerVector = Tile::rowsPerVector;
    constexpr int together = Isa::columnsPerPass;
    const long stride = shape.stride / rowsPerVector;
    auto* const matrix = reinterpret_cast<Vector*>(tile);
    for (int j = 0; j < shape.columns; j += panel) {
      const int width = shape.columns - j < panel ? shape.columns - j : panel;
      const int end = shape.rowEnd[j + width - 1];
      Vector* const top = matrix + j / rowsPerVector;
      Panel p;
      p.top = j % rowsPerVector;
      p.length = (end + rowsPerVector - 1) / rowsPerVector - j / rowsPerVector;
      for (int a = 0; a < width; ++a) p.v[a] = top + (j + a) * stride;
      if (width == 1) makeReflector<Tile, 1, 0>(p);
      if (width == 2) makeReflector<Tile, 2, 0>(p);
      if (width == 3) makeReflector<Tile, 3, 0>(p);
      if (width == 4) makeReflector<Tile, 4, 0>(p);

      Vector* columns[together] = {};
      int count = 0;
      for (int c = j + panel; c < shape.columns; ++c) {
        if (shape.rowBegin[c] >= end) continue;
        columns[count++] = top + c * stride;
        if (count < together) continue;
        applyPanel<Tile, together>(p, columns);
        count = 0;
      }
      if (count >= 2) applyPanel<Tile, 2>(p, columns);
      if (count % 2 == 1) applyPanel<Tile, 1>(p, columns + count - 1);

      for (int a = 0; a < width; ++a) {
        Tile::restore(p.v[a], p.top + a + 1, p.kept[a]);
        Tile::setFactor(matrix + shape.columns * stride, j + a, p.tau[a]);
      }
    }
  }

  /// Applies the stored reflectors from j on, one or two, to a vector.
  template <class Tile, int count>
  static void applyStored(const TileShape& shape, const Vector* matrix, int j, Vector* vector) {
    constexpr int rowsPerVector = Tile::rowsPerVector;
    constexpr int heads = (count + rowsPerVector - 1) / rowsPerVector;
    const long stride = shape.stride / rowsPerVector;
    const int first = j / rowsPerVector;
    const int row = j % rowsPerVector;
    const int length = (shape.rowEnd[j + count - 1] + rowsPerVector - 1) / rowsPerVector - first;
    const Vector* const tau = matrix + shape.columns * stride + first;
    const Vector* const u = matrix + j * stride + first;
    const Vector* const v = u + (count - 1) * stride;
    Vector* const y = vector + first;
    const auto forRows = [&](const auto& work) {
      for (int i = 0; i < heads; ++i)
        work(i, Tile::head(u, i, row), count == 2 ? Tile::head(v, i, row + 1) : zero);
      for (int i = heads; i < length; ++i) work(i, u[i], count == 2 ? v[i] : zero);
    };

    Vector products[panel] = {};
    forRows([&](int i, Vector a, Vector b) {
      products[0] = Isa::add(products[0], a, y[i]);
      products[1] = Isa::add(products[1], b, y[i]);
      products[2] = Isa::add(products[2], a, b);
    });
    Tile::finishFour(products);
    const Vector ofU = Tile::get(tau, row) * products[0];
    const Vector ofV = Tile::get(tau, row + count - 1) * Isa::subtract(products[1], products[2], ofU);
    forRows([&](int i, Vector a, Vector b) { y[i] = Isa::subtract(Isa::subtract(y[i], a, ofU), b, ofV); });
  }

  template <class Tile>
  static void reflectTile(const TileShape& shape, const double* tile, double* vector) {
    const auto* const matrix = reinterpret_cast<const Vector*>(tile);
    auto* const y = reinterpret_cast<Vector*>(vector);
    for (int j = 0; j + 1 < shape.columns; j += 2) applyStored<Tile, 2>(shape, matrix, j, y);
    if (shape.columns % 2 == 1) applyStored<Tile, 1>(shape, matrix, shape.columns - 1, y);
  }

  static Vector reciprocal(Vector pivot) {
    const Vector one = Isa::spread(1);
    const auto vanishes = pivot == zero;
    return vanishes ? zero : one / (vanishes ? one : pivot);
  }

  /// Takes `count` columns, from `first` on, off the first `length` vectors of y.
  template <int count>
  static void subtractColumns(const Vector* first, long stride, const Vector* x, int length, Vector* y) {
    for (int i = 0; i < length; ++i) {
      Vector sum = y[i];
      for (int c = count - 1; c >= 0; --c) sum = Isa::subtract(sum, first[c * stride + i], x[c]);
      y[i] = sum;
    }
  }

  /// A panel of columns at a time: first the rows in the panel's own vectors, then all above.
  template <class Tile>
  static void substituteTile(const TileShape& shape, const double* tile, int pivots, double* vector) {
    constexpr int rowsPerVector = Tile::rowsPerVector;
    const long stride = shape.stride / rowsPerVector;
    auto* const y = reinterpret_cast<Vector*>(vector);
    for (int first = (shape.columns - 1) / panel * panel; first >= 0; first -= panel) {
      const Vector* const r = reinterpret_cast<const Vector*>(tile) + first * stride;
      const int width = shape.columns - first < panel ? shape.columns - first : panel;
      const int top = (first < pivots ? first : pivots) / rowsPerVector;
      Vector x[panel];
      for (int c = width - 1; c >= 0; --c) {
        const int j = first + c;
        const Vector* const column = r + c * stride;
        x[c] = Tile::get(y + j / rowsPerVector, j % rowsPerVector);
        if (j < pivots) {
          x[c] *= reciprocal(Tile::get(column + j / rowsPerVector, j % rowsPerVector));
          Tile::set(y + j / rowsPerVector, j % rowsPerVector, x[c]);
        }
        const int above = j < pivots ? j : pivots;
        if constexpr (rowsPerVector > 1) {
          y[top] = Isa::before(above - top * rowsPerVector, Isa::subtract(y[top], column[top], x[c]), y[top]);
        } else {
          for (int i = top; i < above; ++i) y[i] = Isa::subtract(y[i], column[i], x[c]);
        }
      }
      if (width == panel) {
        subtractColumns<panel>(r, stride, x, top, y);
      } else {
        for (int c = width - 1; c >= 0; --c) subtractColumns<1>(r + c * stride, stride, x + c, top, y);
      }
    }
  }
};

}  // namespace LSCM::Details
