#include "linear/shifted/Substitution.hpp"

#include <algorithm>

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
  LSCM_INLINED void assign(double factor, const Row& other) {
    for (int c = 0; c < parts; ++c) part[c] = factor * other.part[c];
  }
};

/// x_k -= sum a_p x_index(p), in two sums so that an addition need not wait for the one before.
template <class Values>
LSCM_INLINED void gather(const int* indices, const double* a, int begin, int end, Values* x, int k) {
  Values even;
  even.assign(1, x[k]);
  Values odd{};
  int p = begin;
  for (; p + 1 < end; p += 2) {
    even.subtract(a[p], x[indices[p]]);
    odd.subtract(a[p + 1], x[indices[p + 1]]);
  }
  if (p < end) even.subtract(a[p], x[indices[p]]);
  even.subtract(-1, odd);
  x[k].assign(1, even);
}

/// x_index(p) -= a_p x_k. It runs backwards like its callers, so that memory is read in one direction.
template <class Values>
LSCM_INLINED void scatter(const int* indices, const double* a, int begin, int end, Values* x, int k) {
  Values known;
  known.assign(1, x[k]);
  for (int p = end - 1; p >= begin; --p) x[indices[p]].subtract(a[p], known);
}

/// With a lower triangle by rows.
template <class Values>
LSCM_INLINED void forward(const Compressed& t, bool unit, int first, int end, Values* x) {
  for (int k = first; k < end; ++k) {
    const int diagonal = t.start[k + 1] - 1;
    gather(t.indices.data(), t.values.data(), t.start[k], diagonal, x, k);
    if (!unit) x[k].assign(1 / t.values[diagonal], x[k]);
  }
}

/// With an upper triangle by columns.
template <class Values>
LSCM_INLINED void backward(const Compressed& t, bool unit, int first, int end, Values* x) {
  for (int k = end - 1; k >= first; --k) {
    const int diagonal = t.start[k + 1] - 1;
    if (!unit) x[k].assign(1 / t.values[diagonal], x[k]);
    scatter(t.indices.data(), t.values.data(), t.start[k], diagonal, x, k);
  }
}

/// (L U + F)^-1 from the last block to the first, or its transpose from the first to the last.
template <class Values>
LSCM_INLINED void substitute(const LuFactors& lu, bool transposed, double* work) {
  auto* const x = reinterpret_cast<Values*>(work);
  const Compressed& f = lu.coupling;
  const int blocks = length(lu.blocks) - 1;
  for (int step = 0; step < blocks; ++step) {
    const int block = transposed ? step : blocks - 1 - step;
    const int first = lu.blocks[block];
    const int end = lu.blocks[block + 1];
    if (transposed && block > 0) {
      for (int k = first; k < end; ++k)
        gather(f.indices.data(), f.values.data(), f.start[k], f.start[k + 1], x, k);
    }
    forward(transposed ? lu.upper : lu.lower, !transposed, first, end, x);
    backward(transposed ? lu.lower : lu.upper, transposed, first, end, x);
    if (!transposed && block > 0) {
      for (int k = first; k < end; ++k)
        scatter(f.indices.data(), f.values.data(), f.start[k], f.start[k + 1], x, k);
    }
  }
}

LSCM_CLONED void substituteInterleaved(const LuFactors& lu, bool transposed, int width, double* work) {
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

void interleave(const ColumnSpan& x, const ScaledOrder& lines, int width, double* work) {
  for (int k = 0; k < length(lines.order); ++k, work += width) {
    for (int j = 0; j < width; ++j) work[j] = j < x.count ? lines.scales[k] * x.column(j)[lines.order[k]] : 0;
  }
}

void separate(const double* work, int width, const ScaledOrder& lines, const ColumnSpan& x) {
  for (int k = 0; k < length(lines.order); ++k, work += width) {
    for (int j = 0; j < x.count; ++j) x.column(j)[lines.order[k]] = lines.scales[k] * work[j];
  }
}

}  // namespace

void Substitution::solve(const LuFactors& factors, const ColumnSpan& x, bool transposed) {
  for (int first = 0; first < x.count; first += widest) {
    const ColumnSpan part{x.column(first), x.stride, std::min(widest, x.count - first)};
    const int width = part.count == 1 ? 1 : roundUp(part.count, lanes);
    const std::size_t needed = static_cast<std::size_t>(factors.size()) * width;
    if (work_.size() < needed) work_ = Buffer(needed);
    interleave(part, transposed ? factors.columns : factors.rows, width, work_.data());
    substituteInterleaved(factors, transposed, width, work_.data());
    separate(work_.data(), width, transposed ? factors.rows : factors.columns, part);
  }
}

}  // namespace LSCM::Details
