#include "linear/lanes/LaneLu.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Clones.hpp"
#include "linear/lanes/Four.hpp"

namespace LSCM::Details {

LaneLu::LaneLu(int size)
    : m_(size),
      entries_(static_cast<std::size_t>(size) * size * entry),
      occurs_(static_cast<std::size_t>(size) * size),
      order_(size),
      columns_(occurs_.size()),
      lower_(size),
      all_(size) {}

LSCM_CLONED_FMA bool LaneLu::eliminate(const double* weights) {
  const std::size_t m = m_;
  unsigned char* const occurs = occurs_.data();
  for (int k = 0; k < m_; ++k) {
    int best = -1;
    double largest = 0;
    for (int i = k; i < m_; ++i) {
      const int e = order_[i];
      if (occurs[e * m + k] == 0) continue;
      const Four* const a = fours(row(e)) + 2 * k;
      const Four re = a[0] * weights[e];
      const Four im = a[1] * weights[e];
      const Four squares = re * re + im * im;
      const double least = std::min(std::min(squares[0], squares[1]), std::min(squares[2], squares[3]));
      if (least > largest) best = i;
      largest = std::max(largest, least);
    }
    if (best < 0 || !std::isfinite(largest)) return false;
    std::swap(order_[k], order_[best]);
    const int p = order_[k];
    Four* const pivots = fours(row(p));
    const Four scale = 1 / (pivots[2 * k] * pivots[2 * k] + pivots[2 * k + 1] * pivots[2 * k + 1]);
    const Four re = pivots[2 * k] *= scale;
    const Four im = pivots[2 * k + 1] *= -scale;
    int* const upper = columnsOf(p) + lower_[p];
    int count = 0;
    for (int j = k + 1; j < m_; ++j) {
      upper[count] = j;
      count += occurs[p * m + j];
    }
    all_[p] = lower_[p] + count;

    for (int i = k + 1; i < m_; ++i) {
      const int e = order_[i];
      unsigned char* const own = occurs + e * m;
      if (own[k] == 0) continue;
      columnsOf(e)[lower_[e]++] = k;
      Four* const a = fours(row(e));
      const Four x = a[2 * k] * re - a[2 * k + 1] * im;
      const Four y = a[2 * k] * im + a[2 * k + 1] * re;
      a[2 * k] = x;
      a[2 * k + 1] = y;
      for (int n = 0; n < count; ++n) {
        const std::ptrdiff_t j = upper[n];
        const Four u = pivots[2 * j];
        const Four v = pivots[2 * j + 1];
        a[2 * j] = a[2 * j] - x * u + y * v;
        a[2 * j + 1] = a[2 * j + 1] - x * v - y * u;
        own[j] = 1;
      }
    }
  }
  return true;
}

bool LaneLu::factor(const std::vector<Partials>& pencil, const double* shifts, const double* weights) {
  entries_.zero();
  std::fill(occurs_.begin(), occurs_.end(), 0);
  std::fill(lower_.begin(), lower_.end(), 0);
  std::iota(order_.begin(), order_.end(), 0);
  const Four* const s = fours(shifts);
  for (const Partials& pair : pencil) {
    Four* const a = fours(row(pair.equation)) + 2 * pair.unknown;
    a[0] = s[0] * pair.dfddx + pair.dfdx;
    a[1] = s[1] * pair.dfddx;
    occurs_[static_cast<std::size_t>(pair.equation) * m_ + pair.unknown] = 1;
  }
  return eliminate(weights);
}

namespace {

/// sum -= the entries of a row in these columns times those of x.
inline __attribute__((always_inline)) void subtract(const Four* a, const int* column, const int* end,
                                                    const double* x, std::ptrdiff_t stride, Four* sum) {
  Four re{};
  Four im{};
  for (; column != end; ++column) {
    const Four* const own = a + 2 * std::ptrdiff_t{*column};
    const Four* const v = fours(x + *column * stride);
    sum[0] -= own[0] * v[0];
    re += own[1] * v[1];
    sum[1] -= own[0] * v[1];
    im -= own[1] * v[0];
  }
  sum[0] += re;
  sum[1] += im;
}

}  // namespace

LSCM_CLONED_FMA void LaneLu::solve(const double* right, int stride, double* x) const {
  const std::ptrdiff_t step = stride;
  for (int k = 0; k < m_; ++k) {
    const int e = order_[k];
    const int* const columns = &columns_[static_cast<std::size_t>(e) * m_];
    Four sum[2] = {fours(right + e * step)[0], fours(right + e * step)[1]};
    subtract(fours(row(e)), columns, columns + lower_[e], x, step, sum);
    fours(x + k * step)[0] = sum[0];
    fours(x + k * step)[1] = sum[1];
  }
  for (int k = m_ - 1; k >= 0; --k) {
    const int e = order_[k];
    const int* const columns = &columns_[static_cast<std::size_t>(e) * m_];
    Four* const own = fours(x + k * step);
    Four sum[2] = {own[0], own[1]};
    subtract(fours(row(e)), columns + lower_[e], columns + all_[e], x, step, sum);
    const Four* const reciprocal = fours(row(e)) + 2 * k;
    own[0] = sum[0] * reciprocal[0] - sum[1] * reciprocal[1];
    own[1] = sum[0] * reciprocal[1] + sum[1] * reciprocal[0];
  }
}

}  // namespace LSCM::Details
