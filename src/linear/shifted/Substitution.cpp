#include "linear/shifted/Substitution.hpp"

#include <algorithm>
#include <utility>

#include "base/Clones.hpp"

// A helper takes on the instruction set of a clone only by being inlined into it.
#define LSCM_INLINED __attribute__((always_inline)) inline

namespace LSCM::Details {
namespace {

constexpr int lanes = 4;
using Pack = double __attribute__((vector_size(lanes * sizeof(double))));

/// One unknown's values in all columns.
template <class Part, int parts>
struct Row {
  Part part[parts];

  LSCM_INLINED void subtract(double factor, const Row& other) {
    for (int c = 0; c < parts; ++c) part[c] -= factor * other.part[c];
  }
  LSCM_INLINED void scale(double factor) {
    for (int c = 0; c < parts; ++c) part[c] *= factor;
  }
  /// Part by part, since a copy of the whole would go through memory.
  LSCM_INLINED void assign(const Row& other) {
    for (int c = 0; c < parts; ++c) part[c] = other.part[c];
  }
};

/// The step of T^-1 for one panel: it solves with the square, and takes the result out of the later unknowns.
template <int width, class Values>
LSCM_INLINED void forward(const double* a, const int* rows, int count, Values* own, Values* x) {
  Values known[width];
  for (int c = 0; c < width; ++c, a += width) {
    known[c].assign(own[c]);
    for (int d = 0; d < c; ++d) known[c].subtract(a[d], known[d]);
    own[c].assign(known[c]);
  }
  for (int p = 0; p < count; ++p, a += width) {
    Values sum;
    sum.assign(x[rows[p]]);
    for (int c = 0; c < width; ++c) sum.subtract(a[c], known[c]);
    x[rows[p]].assign(sum);
  }
}

/// The step of T^-T. It runs backwards like its caller, so that memory is read in one direction.
template <int width, class Values>
LSCM_INLINED void backward(const double* a, const int* rows, int count, Values* own, const Values* x) {
  Values sums[width];
  for (int c = 0; c < width; ++c) sums[c].assign(own[c]);
  for (std::ptrdiff_t p = count - 1; p >= 0; --p) {
    for (int c = 0; c < width; ++c) sums[c].subtract(a[(width + p) * width + c], x[rows[p]]);
  }
  for (int c = width - 1; c >= 0; --c) {
    for (int d = 0; d < c; ++d) sums[d].subtract(a[c * width + d], sums[c]);
    own[c].assign(sums[c]);
  }
}

template <bool transposed, int width = 1, class Values>
LSCM_INLINED void applyPanel(const Panels& t, int k, Values* x) {
  const Panels::Panel& panel = t.panels[k];
  const Panels::Panel& next = t.panels[k + 1];
  if constexpr (width < Panels::widest) {
    if (next.column - panel.column > width) return applyPanel<transposed, width + 1>(t, k, x);
  }
  const double* const a = t.values.data() + panel.firstValue;
  const int* const rows = t.rows.data() + panel.firstRow;
  if constexpr (transposed) {
    backward<width>(a, rows, next.firstRow - panel.firstRow, x + panel.column, x);
  } else {
    forward<width>(a, rows, next.firstRow - panel.firstRow, x + panel.column, x);
  }
}

/// (L D U + F)^-1 from the last block to the first, or its transpose from the first to the last.
template <class Values>
LSCM_INLINED void substitute(const Substitution::Factors& lu, bool transposed, double* work) {
  auto* const x = reinterpret_cast<Values*>(work);
  const Panels& left = transposed ? lu.upperTransposed : lu.lower;
  const Panels& right = transposed ? lu.lower : lu.upperTransposed;
  const Compressed& f = lu.coupling;
  const int blocks = length(lu.blocks) - 1;
  for (int step = 0; step < blocks; ++step) {
    const int block = transposed ? step : blocks - 1 - step;
    const int first = lu.blocks[block];
    const int end = lu.blocks[block + 1];
    if (transposed && block > 0) {
      for (int j = first; j < end; ++j)
        for (int p = f.start[j]; p < f.start[j + 1]; ++p) x[j].subtract(f.values[p], x[f.indices[p]]);
    }
    for (int k = left.panelOf[first]; k <= left.panelOf[end - 1]; ++k) applyPanel<false>(left, k, x);
    for (int j = first; j < end; ++j) x[j].scale(lu.inversePivots[j]);
    for (int k = right.panelOf[end - 1]; k >= right.panelOf[first]; --k) applyPanel<true>(right, k, x);
    if (!transposed && block > 0) {
      for (int j = first; j < end; ++j)
        for (int p = f.start[j]; p < f.start[j + 1]; ++p) x[f.indices[p]].subtract(f.values[p], x[j]);
    }
  }
}

LSCM_CLONED_FMA void substituteInterleaved(const Substitution::Factors& lu, bool transposed, int width,
                                           double* work) {
  static_assert(Substitution::widest == 3 * lanes);
  if (width == 1) {
    substitute<Row<double, 1>>(lu, transposed, work);
  } else if (width == lanes) {
    substitute<Row<Pack, 1>>(lu, transposed, work);
  } else if (width == 2 * lanes) {
    substitute<Row<Pack, 2>>(lu, transposed, work);
  } else {
    substitute<Row<Pack, 3>>(lu, transposed, work);
  }
}

void interleave(const ColumnSpan x, const Substitution::Lines& lines, std::size_t width, double* work) {
  for (int i = 0; i < length(lines.places); ++i) {
    double* const row = work + lines.places[i] * width;
    const double scale = lines.scales[i];
    for (int j = 0; j < static_cast<int>(width); ++j) row[j] = j < x.count ? scale * x.column(j)[i] : 0;
  }
}

void separate(const double* work, std::size_t width, const Substitution::Lines& lines, const ColumnSpan x) {
  for (int i = 0; i < length(lines.places); ++i) {
    const double* const row = work + lines.places[i] * width;
    const double scale = lines.scales[i];
    for (int j = 0; j < x.count; ++j) x.column(j)[i] = scale * row[j];
  }
}

std::vector<int> inverseOf(const std::vector<int>& order) {
  std::vector<int> places(order.size());
  for (int k = 0; k < length(order); ++k) places[order[k]] = k;
  return places;
}

}  // namespace

Substitution::Substitution(LuFactors lu, Scaling scaling)
    : rows_{inverseOf(lu.rowOrder), std::move(scaling.rows)},
      columns_{inverseOf(lu.columnOrder), std::move(scaling.columns)} {
  factors_.inversePivots.resize(lu.size());
  for (int k = 0; k < lu.size(); ++k) factors_.inversePivots[k] = 1 / lu.pivot(k);
  factors_.lower = Panels(std::exchange(lu.lower, {}));
  factors_.upperTransposed = Panels(std::exchange(lu.upper, {}));
  factors_.coupling = std::move(lu.coupling);
  factors_.blocks = std::move(lu.blocks);
}

void Substitution::solve(const ColumnSpan& x, bool transposed) {
  for (int first = 0; first < x.count; first += widest) {
    const ColumnSpan part{x.column(first), x.stride, std::min(widest, x.count - first)};
    const int width = part.count == 1 ? 1 : roundUp(part.count, lanes);
    const std::size_t needed = rows_.places.size() * width;
    if (work_.size() < needed) work_ = Buffer(needed);
    interleave(part, transposed ? columns_ : rows_, width, work_.data());
    substituteInterleaved(factors_, transposed, width, work_.data());
    separate(work_.data(), width, transposed ? rows_ : columns_, part);
  }
}

}  // namespace LSCM::Details
